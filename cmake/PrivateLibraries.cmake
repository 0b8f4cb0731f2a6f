# The runtime compiles in code of Asio, toml++, nlohmann's JSON, CLI11 and fmt. An application may
# use other versions of those, and a linker keeps only one of two inline functions with the same
# name, hidden or not. So the runtime's copies have names of their own.

function(medc_rename target)
  foreach(name IN LISTS ARGN)
    target_compile_definitions(${target} PRIVATE ${name}=medc_${name})
  endforeach()
endfunction()

# The arguments after the target are its sources that use any of these libraries but fmt.
function(medc_keep_libraries_private target)
  medc_rename(${target} asio toml nlohmann CLI fmt)
  # What Asio declares outside its namespace, or with C linkage.
  medc_rename(${target} asio_detail_posix_thread_function asio_signal_handler
    asio_handler_alloc_helpers asio_handler_cont_helpers asio_handler_invoke_helpers
    asio_prefer_fn asio_query_fn asio_require_fn asio_require_concept_fn)
  foreach(name bulk_execute connect execute schedule set_done set_error set_value start submit)
    medc_rename(${target} asio_execution_${name}_fn)
  endforeach()

  # A shared library that holds the runtime does not export them either.
  target_compile_definitions(${target} PRIVATE ASIO_DISABLE_VISIBILITY)
  set_property(SOURCE ${ARGN} APPEND PROPERTY COMPILE_OPTIONS -fvisibility=hidden)

  # fmt is compiled in too, since the library that an application links may be another version.
  target_include_directories(${target} SYSTEM PRIVATE
    $<TARGET_PROPERTY:fmt::fmt,INTERFACE_INCLUDE_DIRECTORIES>)
  target_compile_definitions(${target} PRIVATE FMT_HEADER_ONLY "FMT_END_NAMESPACE=}"
    "FMT_BEGIN_NAMESPACE=namespace fmt __attribute__((visibility(\"hidden\"))) {")
endfunction()
