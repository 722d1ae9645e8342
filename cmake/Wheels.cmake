# Unpacks a wheel from PyPI into `folder`, without its dependencies. Sets `problem` to the cause of a failure.
function(vexity_download_wheel wheel folder problem)
  find_program(VEXITY_PYTHON NAMES python3 python)
  if(NOT VEXITY_PYTHON)
    set(${problem} "there is no Python, whose pip would download it" PARENT_SCOPE)
    return()
  endif()
  set(python ${VEXITY_PYTHON})
  execute_process(COMMAND ${python} -m pip --version RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed)
    # Debian's Python has a pip only in a virtual environment.
    execute_process(COMMAND ${python} -m venv ${PROJECT_BINARY_DIR}/pip OUTPUT_QUIET ERROR_QUIET)
    set(python ${PROJECT_BINARY_DIR}/pip/bin/python)
  endif()
  execute_process(COMMAND ${python} -m pip install --quiet --no-deps --only-binary :all: --retries 1 --upgrade
                          --target ${folder} ${wheel}
                  RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE output TIMEOUT 300)
  if(failed)
    string(REGEX MATCH "ERROR[^\n]*" cause "${output}")
    set(${problem} "pip could not install ${wheel}. ${cause}" PARENT_SCOPE)
  endif()
endfunction()
