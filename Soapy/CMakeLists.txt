# The tools read device arguments as the module does.
add_library(shortwave_options STATIC options/device_arguments.cpp options/option_table.cpp options/options.cpp)
target_link_libraries(shortwave_options PUBLIC shortwave_devices)

# The tests also drive this part, which needs only SoapySDR's headers.
add_library(shortwave_streams STATIC
    device/controls.cpp
    device/gain_split.cpp
    device/rate_plan.cpp
    device/transmit_plan.cpp
    streams/block_resampler.cpp
    streams/decimator.cpp
    streams/receive_sink.cpp
    streams/receive_stream.cpp
    streams/resampler.cpp
    streams/transmit_stream.cpp)
target_link_libraries(shortwave_streams PUBLIC shortwave_options SoapySDR PRIVATE External::Soxr)

add_library(shortwave_device OBJECT
    device/device.cpp
    device/device_actions.cpp
    device/device_controls.cpp
    device/device_peripherals.cpp
    device/device_samples.cpp
    device/device_sensors.cpp
    device/device_settings.cpp
    device/device_streams.cpp
    device/device_time.cpp
    device/log_relay.cpp
    device/slice.cpp
    registration.cpp)
target_link_libraries(shortwave_device PUBLIC shortwave_streams)

SOAPY_SDR_MODULE_UTIL(
    TARGET shortwaveSupport
    VERSION ${PROJECT_VERSION}
    SOURCES $<TARGET_OBJECTS:shortwave_device>
    LIBRARIES shortwave_streams)
set_target_properties(shortwaveSupport PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/module>)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # A name look-up that hangs is left running, so the code must never be unmapped.
    target_link_options(shortwaveSupport PRIVATE
        LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/module.map LINKER:-z,nodelete)
    install(FILES 60-shortwave.rules DESTINATION lib/udev/rules.d)
endif()
