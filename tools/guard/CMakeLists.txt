add_executable(shortwave-guard main.cpp delivery.cpp)
install(TARGETS shortwave-guard RUNTIME DESTINATION ${CMAKE_INSTALL_LIBEXECDIR})
