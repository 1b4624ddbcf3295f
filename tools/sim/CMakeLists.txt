# It must not link shortwave_devices: this is the second reading of the wire.
add_library(shortwave_emulator STATIC
    air.cpp
    bitstream.cpp
    emulator.cpp
    feed.cpp
    filters.cpp
    flash.cpp
    flash_writer.cpp
    ports.cpp
    radio.cpp
    transmit_monitor.cpp
    hpsdr1/board.cpp
    hpsdr1/ethernet.cpp
    hpsdr1/maintenance.cpp
    hpsdr1/radioberry_server.cpp
    hpsdr2/board.cpp
    hpsdr2/ethernet.cpp
    hpsdr2/maintenance.cpp
    hpsdr2/saturn_server.cpp
    rfspace/afedri.cpp
    rfspace/firmware.cpp
    rfspace/network.cpp
    tangerine/engine.cpp)
target_link_libraries(shortwave_emulator PUBLIC shortwave_transport PRIVATE External::Asio)
if(SHORTWAVE_SANITIZE)
    # It has to keep a radio's pace.
    target_compile_options(shortwave_emulator PRIVATE -O2 ${inner_loop_options})
endif()
if(SHORTWAVE_USB_EMULATION)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(Umockdev REQUIRED IMPORTED_TARGET umockdev-1.0 gobject-2.0)
    target_sources(shortwave_emulator PRIVATE usb_host.cpp usb_port.cpp hpsdr1/ozy.cpp rfspace/usb.cpp)
    target_link_libraries(shortwave_emulator PRIVATE PkgConfig::Umockdev)
else()
    target_sources(shortwave_emulator PRIVATE no_usb.cpp)
endif()

add_executable(shortwave-sim main.cpp ${utf8_manifest})
target_compile_definitions(shortwave-sim PRIVATE SHORTWAVE_VERSION="${PROJECT_VERSION}")
target_link_libraries(shortwave-sim PRIVATE shortwave_emulator CLI11::CLI11)
install(TARGETS shortwave-sim)
install(FILES shortwave-sim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
