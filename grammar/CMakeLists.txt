find_program(ANTLR4_TOOL antlr4 REQUIRED)
find_path(ANTLR4_INCLUDE_DIR antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
# The static runtime starts faster than the shared one.
find_library(ANTLR4_LIBRARY NAMES libantlr4-runtime.a antlr4-runtime REQUIRED)

set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
add_custom_command(
  OUTPUT ${generated}/MedLexer.cpp ${generated}/MedLexer.h
         ${generated}/MedParser.cpp ${generated}/MedParser.h
  COMMAND ${ANTLR4_TOOL} -Dlanguage=Cpp -Werror -no-listener -package medc::grammar
          -o ${generated} Med.g4
  DEPENDS Med.g4
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Generating the parser")

# Clang rejects one header of ANTLR 4.9, which no parser needs. This copy of the list leaves it out.
file(READ ${ANTLR4_INCLUDE_DIR}/antlr4-runtime.h headers)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" headers "${headers}")
file(CONFIGURE OUTPUT ${generated}/antlr4-runtime.h CONTENT "${headers}" @ONLY)

add_library(medc_grammar STATIC ${generated}/MedLexer.cpp ${generated}/MedParser.cpp)
medc_omit_build_paths(medc_grammar)
set_target_properties(medc_grammar PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(medc_grammar SYSTEM PUBLIC ${generated} ${ANTLR4_INCLUDE_DIR})
# The generator writes u8"" literals where the runtime takes plain strings.
target_compile_options(medc_grammar PRIVATE -fno-char8_t -w)
target_link_libraries(medc_grammar PUBLIC ${ANTLR4_LIBRARY})
