find_package(fmt REQUIRED)

medc_test(test_library medc_frontend medc_backend fmt::fmt mpfr)
