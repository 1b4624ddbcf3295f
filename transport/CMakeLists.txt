add_library(shortwave_transport STATIC
    base/asio.cpp
    base/endpoint.cpp
    base/event_loop.cpp
    base/file.cpp
    base/file_kind.cpp
    base/log.cpp
    base/text.cpp
    net/batched_receiver.cpp
    net/resolver.cpp
    net/tcp.cpp
    net/udp_socket.cpp
    os/interfaces.cpp
    samples/convert_plain.cpp
    samples/convert_vector.cpp
    samples/sample_clock.cpp
    samples/sample_ring.cpp
    samples/sequencer.cpp
    samples/shared_beat.cpp
    usb/ft245.cpp
    usb/usb.cpp
    usb/usb_pipe.cpp)
# Highway includes this file again for each instruction set.
set_source_files_properties(samples/convert_vector.cpp PROPERTIES
    SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${inner_loop_options}")
target_link_libraries(shortwave_transport
    PUBLIC fmt::fmt Threads::Threads
    PRIVATE External::Asio External::Highway External::Libusb ${CMAKE_DL_LIBS})

set(family_files command files helper_process interfaces process terminal threads)
if(WIN32)
    set(family windows)
    set(system windows)
    target_link_libraries(shortwave_transport PUBLIC iphlpapi mswsock winmm ws2_32)
    # libusb.h brings in the old Winsock header, which cannot be mixed with the new.
    set_source_files_properties(usb/usb.cpp usb/usb_pipe.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
else()
    set(family posix)
    set(system portable)
    list(APPEND family_files spawn)
    if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        set(system linux)
    endif()
endif()
list(TRANSFORM family_files REPLACE ".+" "os/\\0_${family}.cpp")
target_sources(shortwave_transport PRIVATE ${family_files} os/sockets_${system}.cpp os/system_${system}.cpp)
if(NOT system STREQUAL "linux")
    target_sources(shortwave_transport PRIVATE os/sockets_plain.cpp)
endif()
# Each is an object of its own, so that the tests can link the portable ones in their place.
set_source_files_properties(os/sockets_${system}.cpp os/system_${system}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
