# From the top of the repository: conda build -c conda-forge packaging/conda
package:
  name: soapysdr-module-shortwave
  version: 0.2.0

source:
  path: ../..

build:
  number: 0
  script:
    - cmake -B conda-build -G Ninja ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX="${PREFIX}" -DCMAKE_INSTALL_LIBDIR=lib -DSHORTWAVE_USB_EMULATION=OFF  # [unix]
    - cmake -B conda-build -G Ninja -DCMAKE_INSTALL_PREFIX="%LIBRARY_PREFIX%" -DCMAKE_PREFIX_PATH="%LIBRARY_PREFIX%"  # [win]
    - cmake --build conda-build --target install

requirements:
  build:
    - {{ compiler('cxx') }}
    - cmake >=3.25
    - ninja
  host:
    - asio
    - cli11
    - fmt
    - kissfft
    - libhwy
    - libusb
    - nlohmann_json
    - openssl
    - soapysdr
    - soxr
  run:
    - kissfft

test:
  commands:
    - shortwave-sim hermeslite2 -- SoapySDRUtil --probe=driver=shortwave,addr=127.0.0.1

about:
  summary: SoapySDR module for openHPSDR, RFspace and TangerineSDR shortwave radios
  license: MIT
  license_file: LICENSE
