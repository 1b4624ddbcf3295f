add_executable(shortwave-guard main.cpp delivery.cpp)
target_link_libraries(shortwave-guard PRIVATE shortwave_transport)
install(TARGETS shortwave-guard RUNTIME DESTINATION ${SHORTWAVE_GUARD_DIR})
