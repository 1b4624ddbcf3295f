# The tools read device arguments as the module does.
add_library(shortwave_options STATIC device_arguments.cpp option_table.cpp options.cpp)
target_link_libraries(shortwave_options PUBLIC shortwave_devices)

# The tests also drive this part without a radio.
add_library(shortwave_receiving STATIC block_resampler.cpp receive_sink.cpp resampler.cpp)
target_link_libraries(shortwave_receiving PUBLIC shortwave_devices PRIVATE PkgConfig::Soxr)

SOAPY_SDR_MODULE_UTIL(
    TARGET shortwaveSupport
    VERSION ${PROJECT_VERSION}
    SOURCES
        controls.cpp
        gain_split.cpp
        rate_plan.cpp
        receive_stream.cpp
        transmit_stream.cpp
        device.cpp
        device_controls.cpp
        device_peripherals.cpp
        device_samples.cpp
        device_sensors.cpp
        device_settings.cpp
        device_streams.cpp
        registration.cpp
    LIBRARIES shortwave_options shortwave_receiving)
set_target_properties(shortwaveSupport PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/module)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # A name look-up that hangs is left running, so the code must never be unmapped.
    target_link_options(shortwaveSupport PRIVATE
        LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/module.map LINKER:-z,nodelete)
    install(FILES 60-shortwave.rules DESTINATION lib/udev/rules.d)
endif()
