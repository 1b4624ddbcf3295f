find_package(CLI11 REQUIRED)

add_subdirectory(sim)
add_subdirectory(util)
if(BUILD_TESTING)
    add_subdirectory(bench)
endif()
