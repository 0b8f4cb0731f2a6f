find_package(fmt REQUIRED)
find_program(MEDC_LLVM_AS NAMES llvm-as-14 llvm-as REQUIRED)

medc_test(test_backend medc_backend medc_frontend fmt::fmt)
target_compile_definitions(test_backend PRIVATE
  "MEDC_CXX=\"${CMAKE_CXX_COMPILER}\""
  "MEDC_LLVM_AS=\"${MEDC_LLVM_AS}\"")

# It defines macros of common names, which must not reach other sources.
set_source_files_properties(constants.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

medc_add_protocol(test_backend_constants programs/constants.med DEFINES PRICE=42)
medc_add_protocol(test_backend_demanding programs/demanding.med)
medc_add_protocol(test_backend_hostile programs/hostile.med)
medc_add_protocol(test_backend_lists programs/lists.med)
medc_add_protocol(test_backend_million programs/million.med)
foreach(name constants demanding hostile lists million)
  medc_configure(test_backend_${name})
  target_link_libraries(test_backend PRIVATE test_backend_${name})
endforeach()
