find_package(OpenSSL 3 REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
medc_require_header(asio.hpp libasio-dev)
medc_require_header(sodium.h libsodium-dev)
medc_require_header(sqlite3.h libsqlite3-dev)
medc_require_header(microhttpd.h libmicrohttpd-dev)
medc_require_header(curl/curl.h libcurl4-openssl-dev)
medc_require_header(CLI/App.hpp libcli11-dev)
medc_require_header(nlohmann/json.hpp nlohmann-json3-dev)
medc_require_header(toml++/toml.h libtomlplusplus-dev)

medc_library(medc_runtime)
# An application links one archive, so the contract's code is in this one too.
target_sources(medc_runtime PRIVATE $<TARGET_OBJECTS:medc_contract>)
add_dependencies(medc_runtime medc_contract)
add_library(medc::runtime ALIAS medc_runtime)
set_target_properties(medc_runtime PROPERTIES EXPORT_NAME runtime POSITION_INDEPENDENT_CODE ON)
target_compile_features(medc_runtime PUBLIC cxx_std_20)
target_include_directories(medc_runtime PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<INSTALL_INTERFACE:include>)
target_link_libraries(medc_runtime
  PRIVATE OpenSSL::SSL OpenSSL::Crypto Threads::Threads flint gmp sodium sqlite3 microhttpd curl)
# An application may count on the runtime to link fmt for it.
target_link_libraries(medc_runtime INTERFACE $<LINK_ONLY:fmt::fmt>)

# Flags are parsed once, and optimising CLI11 takes longer than the rest of the host.
set_source_files_properties(command/agent_flags.cpp command/client_flags.cpp PROPERTIES
  COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)

medc_keep_libraries_private(medc_runtime
  client/receipt.cpp client/statement.cpp command/client_flags.cpp
  command/agent_flags.cpp host/report.cpp io/values/document.cpp net/roster/roster.cpp
  net/tls/connection.cpp net/tls/dialler.cpp net/tls/tls_network.cpp)
