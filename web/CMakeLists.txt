# Bundles the scripts of the form and the demo. The compiler finds them at ../share/medc/web.

set(pages ${PROJECT_BINARY_DIR}/share/medc/web)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS client/* sheet/* view/* form/* demo/*)
add_custom_command(
  OUTPUT ${pages}/form.js ${pages}/demo.js ${pages}/style.css
  COMMAND ${CMAKE_COMMAND} -DNPM=${MEDC_NPM} -DPAGES=${pages} -P bundle.cmake
  DEPENDS ${sources} package-lock.json bundle.cmake
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Bundling the web pages")
add_custom_target(medc_web DEPENDS ${pages}/form.js)
add_dependencies(medc medc_web)
install(DIRECTORY ${pages} DESTINATION share/medc OPTIONAL)

if(MEDC_TESTS)
  add_test(NAME test_web COMMAND ${MEDC_NPM} test WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(test_web PROPERTIES ENVIRONMENT MEDC=$<TARGET_FILE:medc>
                                           COST 200 TIMEOUT 900)
endif()
