add_library(shortwave_transport STATIC
    asio.cpp
    event_loop.cpp
    resolver.cpp
    tcp.cpp
    udp_socket.cpp
    batched_receiver.cpp
    burst_queue.cpp
    convert_plain.cpp
    convert_vector.cpp
    endpoint.cpp
    file.cpp
    ft245.cpp
    interfaces_posix.cpp
    log.cpp
    sample_ring.cpp
    sequencer.cpp
    text.cpp
    usb.cpp
    usb_pipe.cpp)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_sources(shortwave_transport PRIVATE udp_linux.cpp)
endif()
# Highway includes this file again for each instruction set.
set_source_files_properties(convert_vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(shortwave_transport SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_compile_definitions(shortwave_transport PRIVATE ASIO_STANDALONE ASIO_SEPARATE_COMPILATION)
target_link_libraries(shortwave_transport
    PUBLIC fmt::fmt Threads::Threads
    PRIVATE PkgConfig::Highway PkgConfig::Libusb)
