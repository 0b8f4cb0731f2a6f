find_package(fmt REQUIRED)

medc_test(test_differential medc_frontend medc_backend medc_sim fmt::fmt ${CMAKE_DL_LIBS})
file(GLOB generator CONFIGURE_DEPENDS generator/*.cpp tables/*.cpp)
target_sources(test_differential PRIVATE ${generator} ../backend/support.cpp)
target_compile_definitions(test_differential PRIVATE "MEDC_CXX=\"${CMAKE_CXX_COMPILER}\"")
# The agents that it compiles and loads take the runtime's functions from it.
set_target_properties(test_differential PROPERTIES ENABLE_EXPORTS ON)
