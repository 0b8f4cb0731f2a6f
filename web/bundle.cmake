# Run in web/, with -DNPM=PROGRAM -DPAGES=FOLDER. It installs the locked packages, and bundles.

file(SHA256 package-lock.json wanted)
set(stamp ${CMAKE_CURRENT_LIST_DIR}/node_modules/.installed-${wanted})
if(NOT EXISTS ${stamp})
  execute_process(COMMAND ${NPM} ci --include=dev --ignore-scripts --no-audit --no-fund
                          --loglevel=error --fetch-retry-maxtimeout=10000 RESULT_VARIABLE failed)
  if(failed)
    # The compiler must still build on a machine that is offline.
    message(WARNING "npm could not install the packages of web/, so `medc form` and `medc demo` "
                    "will not work. Build again when it can, or configure with -DMEDC_WEB=OFF.")
    return()
  endif()
  file(TOUCH ${stamp})
endif()

execute_process(
  COMMAND node_modules/.bin/esbuild form=form/main.ts demo=demo/main.ts style=view/style.css
          --bundle --minify --target=es2022 --legal-comments=eof --log-level=warning
          --outdir=${PAGES}
  COMMAND_ERROR_IS_FATAL ANY)
