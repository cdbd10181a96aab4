# Writes <build>/THIRD-PARTY-LICENSES, which the installation and the Python package carry.
#
# It has the licence of all code that is compiled or linked into our binaries. The texts are those that the system
# keeps beside that code, so they fit the versions that were used. Shared libraries bring their own.
set(NOWAIT_LICENCE_FOLDER /usr/share/doc CACHE PATH "The folder in which PACKAGE/copyright is each dependency's licence")
set(NOWAIT_LICENCES ${PROJECT_BINARY_DIR}/THIRD-PARTY-LICENSES)

set(licences "nowait is under the MIT licence, which is in the file LICENSE. Its program, its library and its Python
module contain code of the projects below, each of which is under the licence that follows its name.

The COIN-OR libraries are unchanged, and under the Eclipse Public License. Their source code is at
https://github.com/coin-or, and `apt-get source` fetches that of the Debian packages named here. Their contributors
give no warranty or condition of any kind, express or implied, be it of title, non-infringement, merchantability or
fitness for a purpose, and are liable for no damages, be they direct, indirect, special, incidental or consequential,
such as lost profits. Any terms that differ from that licence are offered by the nowait project alone.
")

# nowait_licence(<what it is, and where> <Debian package>...)
function(nowait_licence what)
  string(REPEAT "=" 110 rule)
  foreach(package IN LISTS ARGN)
    set(file ${NOWAIT_LICENCE_FOLDER}/${package}/copyright)
    if(EXISTS ${file})
      file(READ ${file} text)
    else()
      set(text "The build found no licence text. Add it before you pass these binaries on.\n")
      message(WARNING "${file} is missing, so THIRD-PARTY-LICENSES lacks the licence of ${what}.")
    endif()
    string(APPEND licences "\n${rule}\n${what} (${package})\n${rule}\n\n${text}")
  endforeach()
  set(licences "${licences}" PARENT_SCOPE)
endfunction()

nowait_licence("CaDiCaL" libcadical-dev)
nowait_licence("COIN-OR CBC ${NOWAIT_COIN_VERSION}" coinor-libcbc-dev)
nowait_licence("COIN-OR CLP" coinor-libclp-dev)
nowait_licence("COIN-OR Cgl, Osi and CoinUtils" coinor-libcgl-dev coinor-libosi-dev coinor-libcoinutils-dev)
if(NOWAIT_COIN_ARCHIVES_LINK)
  # The licence of libgfortran asks nothing of a program that GCC has compiled.
  nowait_licence("LAPACK and BLAS, in the program" liblapack-dev)
  nowait_licence("bzip2, in the program" libbz2-dev)
endif()
if(NOWAIT_COIN_ARCHIVES_LINK OR NOWAIT_ZIP_AND_XML_ARCHIVES_LINK)
  nowait_licence("zlib, in the program" zlib1g-dev)
endif()
if(NOWAIT_ZIP_AND_XML_ARCHIVES_LINK)
  nowait_licence("minizip, in the program" libminizip-dev)
  nowait_licence("Expat, in the program" libexpat1-dev)
endif()
nowait_licence("The C++ header of Z3" libz3-dev)
nowait_licence("The headers of fmt" libfmt-dev)
nowait_licence("JSON for Modern C++" nlohmann-json3-dev)
nowait_licence("Chart.js, which reports embed" libjs-chart.js)
list(TRANSFORM NOWAIT_D3_MODULES PREPEND node-d3- OUTPUT_VARIABLE d3_packages)
nowait_licence("d3, which chart pages embed" ${d3_packages})
if(NOWAIT_BUILD_PYTHON)
  nowait_licence("pybind11, in the Python module" pybind11-dev)
endif()
file(WRITE ${NOWAIT_LICENCES} "${licences}")
