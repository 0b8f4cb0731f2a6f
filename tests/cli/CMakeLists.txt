if(TARGET medc)
  add_executable(deny_code programs/deny_code.cpp)
  medc_configure(deny_code)

  medc_test(test_cli)
  add_dependencies(test_cli medc deny_code)
endif()
