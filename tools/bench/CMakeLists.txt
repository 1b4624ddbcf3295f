find_package(benchmark REQUIRED)

add_executable(shortwave-bench allocations.cpp bare_loop.cpp contender.cpp endurance.cpp latency.cpp main.cpp usage.cpp)
target_link_libraries(shortwave-bench PRIVATE shortwave_emulator SoapySDR CLI11::CLI11)
# The sanitizers replace malloc themselves.
if(NOT SHORTWAVE_SANITIZE)
    target_compile_definitions(shortwave-bench PRIVATE SHORTWAVE_COUNTS_ALLOCATIONS)
endif()

add_executable(shortwave-bench-conversion conversion.cpp)
target_link_libraries(shortwave-bench-conversion PRIVATE shortwave_transport benchmark::benchmark)
