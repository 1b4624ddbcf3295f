find_package(nlohmann_json REQUIRED)
pkg_check_modules(KissFft REQUIRED IMPORTED_TARGET kissfft-float)

find_package(OpenSSL REQUIRED COMPONENTS Crypto)

# The tests also drive this part without a radio.
add_library(shortwave_recording STATIC record/iso_time.cpp record/new_file.cpp record/sigmf.cpp record/tape.cpp)
target_link_libraries(shortwave_recording PUBLIC shortwave_transport PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto)

add_executable(shortwave-util
    record/record.cpp
    analysis.cpp
    check.cpp
    check_report.cpp
    open_radio.cpp
    spectrum.cpp
    spectrum_view.cpp
    maintenance/census.cpp
    maintenance/hpsdr_boards.cpp
    maintenance/hpsdr_flash.cpp
    maintenance/hpsdr_programmer.cpp
    maintenance/job.cpp
    maintenance/lite_address.cpp
    maintenance/restart.cpp
    maintenance/rfspace_console.cpp
    maintenance/rfspace_flash.cpp
    maintenance/rfspace_settings.cpp
    maintenance/set_address.cpp
    maintenance/terminal.cpp
    main.cpp)
target_compile_definitions(shortwave-util PRIVATE SHORTWAVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(shortwave-util PRIVATE
    shortwave_options shortwave_recording SoapySDR CLI11::CLI11 nlohmann_json::nlohmann_json PkgConfig::KissFft)
install(TARGETS shortwave-util)
install(FILES shortwave-util.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
