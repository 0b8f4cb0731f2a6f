add_library(medc_tally STATIC support/tally.cpp)
medc_configure(medc_tally)
target_link_libraries(medc_tally PUBLIC medc_runtime)

add_executable(tally_agent programs/tally_agent.cpp programs/rogue.cpp)
medc_configure(tally_agent)
target_link_libraries(tally_agent PRIVATE medc_tally)

medc_test(test_net medc_tally)
add_dependencies(test_net tally_agent medc)
