# The tests also drive this part without a radio.
add_library(shortwave_recording STATIC record/iso_time.cpp record/new_file.cpp record/sigmf.cpp record/tape.cpp)
target_link_libraries(shortwave_recording PUBLIC shortwave_transport PRIVATE nlohmann_json::nlohmann_json OpenSSL::Crypto)

add_library(shortwave_util OBJECT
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
target_compile_definitions(shortwave_util PRIVATE SHORTWAVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(shortwave_util PUBLIC
    shortwave_options shortwave_recording SoapySDR CLI11::CLI11 nlohmann_json::nlohmann_json External::KissFft)
if(SHORTWAVE_HEADERS_ONLY)
    return()
endif()

add_executable(shortwave-util ${utf8_manifest})
target_link_libraries(shortwave-util PRIVATE shortwave_util)
install(TARGETS shortwave-util)
install(FILES shortwave-util.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
