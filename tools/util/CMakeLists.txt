find_package(nlohmann_json REQUIRED)
pkg_check_modules(KissFft REQUIRED IMPORTED_TARGET kissfft-float)

add_executable(shortwave-util
    analysis.cpp
    check.cpp
    check_report.cpp
    open_radio.cpp
    spectrum.cpp
    spectrum_view.cpp
    maintenance.cpp
    hpsdr_maintenance.cpp
    rfspace_maintenance.cpp
    main.cpp)
target_compile_definitions(shortwave-util PRIVATE SHORTWAVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(shortwave-util PRIVATE
    shortwave_options SoapySDR CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::KissFft)
install(TARGETS shortwave-util)
install(FILES shortwave-util.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
