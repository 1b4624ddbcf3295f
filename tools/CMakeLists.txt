# File names and arguments are then UTF-8 on Windows too.
if(MSVC)
    set(utf8_manifest ${CMAKE_CURRENT_SOURCE_DIR}/windows/utf8.manifest)
elseif(WIN32)
    enable_language(RC)
    set(utf8_manifest ${CMAKE_CURRENT_SOURCE_DIR}/windows/utf8.rc)
endif()

add_subdirectory(sim)
add_subdirectory(util)
if(BUILD_TESTING AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
    add_subdirectory(bench)
endif()
