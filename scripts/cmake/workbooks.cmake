# minizip and Expat, which unpack and parse workbooks, as the target nowait_zip_and_xml.
#
# Most runs read no workbook, and should not pay for loading them. So a program with the property NOWAIT_QUICK_START
# takes their archives, where the system has them.
pkg_check_modules(NOWAIT_ZIP_AND_XML REQUIRED minizip expat)

set(archives)
foreach(name minizip z expat)
  find_library(NOWAIT_ARCHIVE_${name} lib${name}.a HINTS ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
  mark_as_advanced(NOWAIT_ARCHIVE_${name})
  list(APPEND archives ${NOWAIT_ARCHIVE_${name}})
endforeach()
if(archives MATCHES "NOTFOUND")
  set(archives ${NOWAIT_ZIP_AND_XML_LINK_LIBRARIES})
else()
  set(NOWAIT_ZIP_AND_XML_ARCHIVES_LINK ON)
endif()

add_library(nowait_zip_and_xml INTERFACE)
target_include_directories(nowait_zip_and_xml SYSTEM INTERFACE ${NOWAIT_ZIP_AND_XML_INCLUDE_DIRS})
nowait_link_quickly(nowait_zip_and_xml "${archives}" "${NOWAIT_ZIP_AND_XML_LINK_LIBRARIES}")
