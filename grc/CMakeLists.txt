# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB blocks CONFIGURE_DEPENDS *.block.yml)

# Templates take shared parts, and the decoders' options from the library's table.
add_executable(fill_block fill_block.cc callback.cc)
target_link_libraries(fill_block PRIVATE gcd-core Boost::boost)
file(GLOB templates CONFIGURE_DEPENDS *.block.yml.in)
file(GLOB parts CONFIGURE_DEPENDS parts/*.yml)
foreach(template ${templates})
    get_filename_component(name ${template} NAME_WLE)
    add_custom_command(OUTPUT ${name}
        COMMAND fill_block ${template} ${name} DEPENDS fill_block ${template} ${parts})
    list(APPEND blocks ${CMAKE_CURRENT_BINARY_DIR}/${name})
endforeach()
add_custom_target(gcd-blocks ALL DEPENDS ${blocks})

# The examples use the Throttle of GNU Radio 3.10.6, since the older one is deprecated.
# Earlier versions get it from here. It has no category, so GRC's library does not list it.
if(Gnuradio_VERSION VERSION_LESS 3.10.6)
    configure_file(throttle2.yml stock/gcd_throttle2.block.yml COPYONLY)
    list(APPEND blocks ${CMAKE_CURRENT_BINARY_DIR}/stock/gcd_throttle2.block.yml)
endif()

install(FILES ${blocks} DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
