add_library(shortwave_transport STATIC
    base/asio.cpp
    base/event_loop.cpp
    samples/shared_beat.cpp
    net/resolver.cpp
    net/tcp.cpp
    net/udp_socket.cpp
    net/batched_receiver.cpp
    samples/convert_plain.cpp
    samples/convert_vector.cpp
    base/endpoint.cpp
    base/file.cpp
    base/file_kind.cpp
    usb/ft245.cpp
    os/files_posix.cpp
    os/terminal_posix.cpp
    os/helper_process_posix.cpp
    os/interfaces_posix.cpp
    os/process_posix.cpp
    os/threads_posix.cpp
    base/log.cpp
    samples/sample_clock.cpp
    samples/sample_ring.cpp
    samples/sequencer.cpp
    base/text.cpp
    usb/usb.cpp
    usb/usb_pipe.cpp)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    target_sources(shortwave_transport PRIVATE os/sockets_linux.cpp)
endif()
# Highway includes this file again for each instruction set.
set_source_files_properties(samples/convert_vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(shortwave_transport SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_compile_definitions(shortwave_transport PRIVATE ASIO_STANDALONE ASIO_SEPARATE_COMPILATION)
target_link_libraries(shortwave_transport
    PUBLIC fmt::fmt Threads::Threads
    PRIVATE PkgConfig::Highway PkgConfig::Libusb ${CMAKE_DL_LIBS})
