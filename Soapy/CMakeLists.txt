# The tools read device arguments as the module does.
add_library(shortwave_options STATIC options/device_arguments.cpp options/option_table.cpp options/options.cpp)
target_link_libraries(shortwave_options PUBLIC shortwave_devices)

# The tests also drive this part without a radio.
add_library(shortwave_receiving STATIC
    streams/block_resampler.cpp streams/decimator.cpp streams/receive_sink.cpp streams/resampler.cpp)
target_link_libraries(shortwave_receiving PUBLIC shortwave_devices PRIVATE PkgConfig::Soxr)

SOAPY_SDR_MODULE_UTIL(
    TARGET shortwaveSupport
    VERSION ${PROJECT_VERSION}
    SOURCES
        device/controls.cpp
        device/gain_split.cpp
        device/rate_plan.cpp
        device/transmit_plan.cpp
        device/log_relay.cpp
        streams/receive_stream.cpp
        streams/transmit_stream.cpp
        device/device.cpp
        device/device_actions.cpp
        device/device_controls.cpp
        device/device_peripherals.cpp
        device/device_samples.cpp
        device/device_sensors.cpp
        device/device_settings.cpp
        device/device_streams.cpp
        device/device_time.cpp
        device/slice.cpp
        registration.cpp
    LIBRARIES shortwave_options shortwave_receiving)
set_target_properties(shortwaveSupport PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/module)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # A name look-up that hangs is left running, so the code must never be unmapped.
    target_link_options(shortwaveSupport PRIVATE
        LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/module.map LINKER:-z,nodelete)
    install(FILES 60-shortwave.rules DESTINATION lib/udev/rules.d)
endif()
