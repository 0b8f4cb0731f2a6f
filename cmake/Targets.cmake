# Settings that every target of the project shares.

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # An enclosing project that names no build type still gets a fast runtime.
  add_compile_options(-O2)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# A binary names its sources from the project's root, not from the machine that built it.
function(medc_omit_build_paths target)
  target_compile_options(${target} PRIVATE
    -ffile-prefix-map=${PROJECT_SOURCE_DIR}/= -ffile-prefix-map=${PROJECT_BINARY_DIR}/=)
  if(CMAKE_BUILD_TYPE MATCHES "Deb")
    # Debugging information also names folders, which have no final slash.
    target_compile_options(${target} PRIVATE -fdebug-prefix-map=${PROJECT_SOURCE_DIR}=.
                                             -fdebug-prefix-map=${CMAKE_BINARY_DIR}=.)
  endif()
endfunction()

function(medc_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${MEDC_WERROR}>:-Werror>)
  # A switch with no default must name every case. That is how a new gate or type is not forgotten.
  target_compile_options(${target} PRIVATE -Werror=switch)
  medc_omit_build_paths(${target})
  # GCC 12 sees overlapping copies in correct uses of std::string.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
  if(CMAKE_UNITY_BUILD)
    # It then takes each source for a header, and warns of every coroutine's frame.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  endif()
endfunction()

# Names a missing package now, not in a compiler's error halfway through the build.
function(medc_require_header header package)
  find_file(medc_header ${header} NO_CACHE)
  if(NOT medc_header)
    message(FATAL_ERROR "medc needs <${header}>. On Debian, install ${package}.")
  endif()
endfunction()

# A static library of every source below the current folder.
function(medc_library target)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(${target} STATIC ${sources})
  medc_configure(${target})
endfunction()

# A doctest program of every source in the current folder, linked to the libraries given.
function(medc_test target)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${target} ${sources})
  medc_configure(${target})
  # Tests spend their time in the libraries, and unoptimised doctest code compiles much faster.
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PRIVATE medc_test_support ${ARGN})
  add_test(NAME ${target} COMMAND ${target})
  # ctest lists each case that cannot run on this machine as a skipped test of its own.
  set(skipped ${CMAKE_CURRENT_BINARY_DIR}/${target}_skipped.cmake)
  file(WRITE ${skipped} "include(\"${PROJECT_SOURCE_DIR}/tests/support/list_skipped.cmake\")\n"
                        "medc_list_skipped(\"${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/${target}\")\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${skipped})
endfunction()
