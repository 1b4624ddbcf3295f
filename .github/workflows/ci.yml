name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: debian:12
      # The tests make network namespaces of their own.
      options: --privileged
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
