include(GoogleTest)

function(shortwave_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "LABEL" "SOURCES;LIBRARIES")
    add_executable(${name} ${arg_SOURCES})
    target_link_libraries(${name} PRIVATE GTest::gmock ${arg_LIBRARIES})
    # Test bodies are slow to optimise, and spend their time elsewhere.
    target_compile_options(${name} PRIVATE $<IF:$<BOOL:${MSVC}>,/Od,-O0$<SEMICOLON>-Wno-dangling-else>)
    gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
        PROPERTIES LABELS ${arg_LABEL} TIMEOUT 300)
endfunction()

shortwave_test(wire_tests LABEL wire LIBRARIES shortwave_devices GTest::gtest_main SOURCES
    devices/hpsdr1/wire_test.cpp
    devices/hpsdr2/wire_test.cpp
    devices/rfspace/wire_test.cpp
    devices/tangerine/wire_test.cpp)
# It asks Highway's library for each instruction set in turn.
if(NOT SHORTWAVE_HEADERS_ONLY)
    target_sources(wire_tests PRIVATE transport/conversion_test.cpp)
    target_link_libraries(wire_tests PRIVATE External::Highway)
endif()
if(SHORTWAVE_WIRE_TESTS_ONLY)
    return()
endif()

# These run on every system.
add_library(shortwave_test_waiting STATIC support/waiting.cpp)
target_link_libraries(shortwave_test_waiting PUBLIC GTest::gmock)
shortwave_test(portable_tests LABEL unit LIBRARIES shortwave_streams shortwave_emulator shortwave_test_waiting SOURCES
    devices/hpsdr/swr_watch_test.cpp
    devices/hpsdr2/rival_watch_test.cpp
    devices/run/lifecycle_test.cpp
    devices/transmit/burst_machine_test.cpp
    devices/transmit/host_keying_test.cpp
    devices/transmit/pacing_test.cpp
    Soapy/streams/end_to_end_test.cpp
    transport/os_test.cpp)
add_dependencies(portable_tests shortwave-guard)
if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_link_libraries(portable_tests PRIVATE GTest::gtest_main)
    return()
endif()
target_link_libraries(portable_tests PRIVATE shortwave_test_support)

add_library(shortwave_test_support STATIC
    support/log_capture.cpp
    support/main.cpp
    support/programs.cpp
    support/rig.cpp
    support/rows.cpp
    support/signal.cpp
    support/slow_cable.cpp
    support/streams.cpp)
target_compile_definitions(shortwave_test_support PUBLIC
    SHORTWAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}" SHORTWAVE_BINARY_DIR="${PROJECT_BINARY_DIR}")
target_link_libraries(shortwave_test_support PUBLIC shortwave_emulator shortwave_test_waiting SoapySDR GTest::gmock)
add_executable(shortwave-tester support/tester.cpp)
target_link_libraries(shortwave-tester PRIVATE SoapySDR)
add_dependencies(shortwave_test_support shortwaveSupport shortwave-tester)

# The module with the system calls that macOS has, for SHORTWAVE_TEST_MODULE=portable.
add_library(shortwavePortable MODULE
    ../transport/os/sockets_plain.cpp ../transport/os/sockets_portable.cpp ../transport/os/system_portable.cpp)
target_link_libraries(shortwavePortable PRIVATE shortwave_device)
get_target_property(module_options shortwaveSupport LINK_OPTIONS)
set_target_properties(shortwavePortable PROPERTIES
    LINK_OPTIONS "${module_options}" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/portable)

shortwave_test(contract_tests LABEL contract LIBRARIES shortwave_test_support SOURCES
    contract/auxiliary_test.cpp
    contract/controls_test.cpp
    contract/faults_test.cpp
    contract/guard_test.cpp
    contract/leftovers_test.cpp
    contract/opening_test.cpp
    contract/receive_test.cpp
    contract/recovery_test.cpp
    contract/safety_test.cpp
    contract/slices_test.cpp
    contract/time_test.cpp
    contract/transmit_test.cpp)

shortwave_test(unit_tests LABEL unit LIBRARIES shortwave_test_support shortwave_streams SOURCES
    Soapy/options/option_reference_test.cpp
    devices/search/locator_test.cpp
    layout_test.cpp
    Soapy/streams/property_test.cpp
    transport/transport_test.cpp)

shortwave_test(protocol_tests LABEL protocol LIBRARIES shortwave_test_support SOURCES
    devices/hpsdr/hpsdr_test.cpp
    devices/hpsdr/protection_test.cpp
    devices/hpsdr/panel_test.cpp
    devices/rfspace/extras_test.cpp
    devices/hpsdr/station_test.cpp
    Soapy/device/guest_test.cpp
    apps/replay_test.cpp
    Soapy/streams/resampling_test.cpp
    devices/hpsdr1/servers_test.cpp
    devices/hpsdr2/saturn_test.cpp
    devices/rfspace/relatives_test.cpp
    devices/rfspace/rfspace_test.cpp
    devices/search/networks_test.cpp
    devices/search/search_test.cpp
    devices/tangerine/tangerine_test.cpp
    Soapy/device/threads_test.cpp
    devices/usb_test.cpp)

shortwave_test(tool_tests LABEL tools LIBRARIES shortwave_test_support shortwave_recording nlohmann_json::nlohmann_json SOURCES
    tools/record_test.cpp
    tools/maintenance/choice_test.cpp
    tools/maintenance/flash_test.cpp
    tools/maintenance/image_test.cpp
    tools/maintenance/settings_test.cpp
    tools/sim_test.cpp
    tools/util_test.cpp)

shortwave_test(app_tests LABEL apps LIBRARIES shortwave_test_support nlohmann_json::nlohmann_json SOURCES
    apps/apps_test.cpp
    apps/sdrangel_test.cpp)

if(SHORTWAVE_FUZZ)
    add_executable(shortwave-fuzz fuzz/parsers.cpp)
    target_link_libraries(shortwave-fuzz PRIVATE shortwave_options shortwave_recording -fsanitize=fuzzer)
    # Only where the parsers are, since it would keep the emulator from its pace.
    foreach(parsers shortwave-fuzz shortwave_options shortwave_recording shortwave_devices shortwave_transport)
        target_compile_options(${parsers} PRIVATE -fsanitize=fuzzer-no-link)
    endforeach()
    foreach(target hpsdr1 hpsdr2 rfspace reassembler tangerine intel_hex fpga_image options band_lines times)
        add_test(NAME Fuzz.${target} COMMAND shortwave-fuzz -seed=1 -runs=20000 -max_total_time=30
            -len_control=0 -max_len=2000 -dict=${CMAKE_CURRENT_SOURCE_DIR}/fuzz/parsers.dict)
        set_tests_properties(Fuzz.${target} PROPERTIES LABELS fuzz ENVIRONMENT SHORTWAVE_FUZZ_TARGET=${target})
    endforeach()
endif()
