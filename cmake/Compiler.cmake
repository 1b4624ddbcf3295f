if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

# Parsing the same headers again is most of a build's time.
option(CMAKE_UNITY_BUILD "Compile many sources at once" ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16 CACHE STRING "How many")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include_directories(${PROJECT_SOURCE_DIR})
if(MSVC)
    # Its warnings of narrowing and of hidden members have no counterpart in the other compilers' builds.
    add_compile_options(/W3 /wd4244 /wd4267 /permissive- /utf-8 /EHsc /bigobj /Zc:__cplusplus /Zc:preprocessor)
    add_compile_definitions(_CRT_SECURE_NO_WARNINGS _CRT_NONSTDC_NO_WARNINGS)
else()
    add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wnon-virtual-dtor
                        -Wno-missing-field-initializers)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    add_compile_options(-Wno-psabi)
    if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
        # GCC 12 raises these falsely inside std::string and std::optional.
        add_compile_options(-Wno-restrict -Wno-maybe-uninitialized)
    endif()
    if(CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 15)
        # SoapySDR 0.8's headers include <ciso646>, which has a #warning.
        add_compile_options(-Wno-cpp)
    endif()
    if(WIN32)
        # On Windows GCC cannot align the stack for AVX.
        add_compile_options(-Wa,-muse-unaligned-vector-move -Wa,-mbig-obj)
    endif()
endif()
set(CMAKE_COMPILE_WARNING_AS_ERROR ${SHORTWAVE_WERROR})

# Otherwise Asio chooses its allocator by which headers came first, and one source would free what another allocated.
set(asio_definitions ASIO_STANDALONE ASIO_SEPARATE_COMPILATION ASIO_DISABLE_STD_ALIGNED_ALLOC)
if(WIN32)
    add_compile_definitions(_WIN32_WINNT=0x0A00 NOMINMAX NOGDI WIN32_LEAN_AND_MEAN)
    # A socket that is tied to a completion port cannot move to another loop.
    list(APPEND asio_definitions ASIO_DISABLE_IOCP)
endif()

if(SHORTWAVE_SANITIZE)
    add_compile_options(-fsanitize=${SHORTWAVE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_compile_definitions(_GLIBCXX_ASSERTIONS)
    add_link_options(-fsanitize=${SHORTWAVE_SANITIZE})
    # For inner loops: UBSan's checks of every pointer multiply their size, and ASan watches those pointers too.
    set(inner_loop_options -fno-sanitize=alignment,fuzzer-no-link,null,object-size,pointer-overflow,vptr)
endif()
