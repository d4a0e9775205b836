# Zig's tools in place of the machine's. The environment has the program in BURES_ZIG, and what to
# build for in BURES_ZIG_TARGET. With glibc, BURES_ZIG_UNWINDER is the path of libgcc_s.

# CMake wants each tool as one program.
function(zig_tool variable name arguments)
  set(script "${CMAKE_BINARY_DIR}/zig-${name}")
  if(CMAKE_HOST_WIN32)
    string(APPEND script ".cmd")
    file(WRITE "${script}" "@\"$ENV{BURES_ZIG}\" ${name} ${arguments} %*\n")
  else()
    file(WRITE "${script}" "#!/bin/sh\nexec '$ENV{BURES_ZIG}' ${name} ${arguments} \"$@\"\n")
    file(CHMOD "${script}" PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endif()
  set(${variable} "${script}" CACHE FILEPATH "")
endfunction()

set(flags "-target $ENV{BURES_ZIG_TARGET}")
if("$ENV{BURES_ZIG_TARGET}" MATCHES "linux")
  string(APPEND flags " -idirafter /usr/include") # Debian keeps a part of Python's headers there.
endif()
zig_tool(CMAKE_CXX_COMPILER c++ "${flags}")
zig_tool(CMAKE_AR ar "")
zig_tool(CMAKE_RANLIB ranlib "")
zig_tool(CMAKE_RC_COMPILER rc "")
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
if(DEFINED ENV{BURES_ZIG_UNWINDER})
  # CMake's trial programs could not link it, since it needs a newer glibc than the target's.
  set(is_module "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,MODULE_LIBRARY>")
  add_link_options("$<${is_module}:$ENV{BURES_ZIG_UNWINDER}>")
endif()
