# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB blocks CONFIGURE_DEPENDS *.block.yml)

# Templates take shared parts, and the decoders' options from the library's table.
add_executable(fill_block fill_block.cc)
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

install(FILES ${blocks} DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
