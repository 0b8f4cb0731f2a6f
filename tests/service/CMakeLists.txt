add_library(medc_counter STATIC support/counter.cpp)
medc_configure(medc_counter)
target_compile_options(medc_counter PRIVATE -O0)
target_link_libraries(medc_counter PUBLIC medc_runtime)

medc_test(test_service medc_counter)
