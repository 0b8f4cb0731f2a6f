find_package(fmt REQUIRED)

medc_add_protocol(sale_protocol programs/sale.med AGENT sale_agent)
medc_add_protocol(medley_protocol programs/medley.med)

medc_test(test_client sale_protocol medley_protocol fmt::fmt)
add_dependencies(test_client medc sale_agent)
