name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  debian:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        # The first runs all the usual stages.
        stages: ["", sdrangel, debian13]
    container:
      image: debian:12
      # The tests make network namespaces of their own.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run ${{ matrix.stages }}

  msvc:
    runs-on: windows-2022
    timeout-minutes: 45
    defaults:
      run:
        shell: bash -el {0}
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          environment-name: build
          condarc: "channels: [conda-forge]"
          create-args: >-
            cmake soapysdr asio fmt libhwy libusb soxr cli11 kissfft nlohmann_json openssl gtest gmock
          init-shell: bash
      - run: cmake -B build -DBUILD_TESTING=ON -DCMAKE_PREFIX_PATH="$CONDA_PREFIX/Library" -DCMAKE_INSTALL_PREFIX="$CONDA_PREFIX/Library"
      - run: cmake --build build --config Release --parallel
      - run: ctest --test-dir build -C Release --output-on-failure
      - run: cmake --install build --config Release
      - run: shortwave-sim hermeslite2 -- SoapySDRUtil --probe=driver=shortwave,addr=127.0.0.1

  macos:
    runs-on: macos-15
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: brew install ninja soapysdr asio fmt highway libusb libsoxr cli11 nlohmann-json openssl@3 googletest kissfft
      - run: cmake -B build -G Ninja -DBUILD_TESTING=ON -DCMAKE_PREFIX_PATH="$(brew --prefix)"
      - run: cmake --build build
      - run: ctest --test-dir build --output-on-failure
      - run: build/bin/shortwave-sim hermeslite2 -- SoapySDRUtil --probe=driver=shortwave,addr=127.0.0.1
        env:
          SOAPY_SDR_PLUGIN_PATH: build/module
