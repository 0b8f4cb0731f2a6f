# The tests of other folders that start threads and need only the runtime, so that
# scripts/sanitize-threads.sh need not build the compiler. Other builds run them where they are.
if(CMAKE_CXX_FLAGS MATCHES "-fsanitize=thread")
  add_executable(test_threads
    ../field/fields.cpp ../field/threads.cpp
    ../net/embedding.cpp ../net/intruders.cpp ../net/party.cpp
    ../net/processes.cpp ../net/transports.cpp ../service/requests.cpp)
  medc_configure(test_threads)
  target_compile_options(test_threads PRIVATE -Wno-psabi)
  target_link_libraries(test_threads PRIVATE medc_test_support medc_counter medc_tally flint gmp)
  add_dependencies(test_threads tally_agent)
endif()
