# SPDX-License-Identifier: GPL-3.0-or-later
# cpack runs this on the installed tree, to lay it out as Debian's policy asks.

set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)

set(python_dir lib/python3/dist-packages)
if(NOT CPACK_GCD_PYTHON_DIR STREQUAL python_dir)
    file(MAKE_DIRECTORY ${usr}/lib/python3)
    file(RENAME ${usr}/${CPACK_GCD_PYTHON_DIR} ${usr}/${python_dir})
    get_filename_component(emptied ${usr}/${CPACK_GCD_PYTHON_DIR} DIRECTORY)
    file(REMOVE_RECURSE ${emptied})
    file(READ ${usr}/bin/gr_gcd program)
    string(REPLACE ${CPACK_GCD_PYTHON_DIR} ${python_dir} program "${program}")
    file(WRITE ${usr}/bin/gr_gcd "${program}")
endif()

set(doc ${usr}/share/doc/gr-gcd)
file(REMOVE ${doc}/LICENSE)
file(WRITE ${doc}/copyright "\
Format: https://www.debian.org/doc/packaging-manuals/copyright-format/1.0/
Upstream-Name: gr-gcd

Files: *
Copyright: 2026 The gr-gcd developers
License: GPL-3+
 Version 3 of the GNU General Public License, or at your option any later one.
 Its text is in /usr/share/common-licenses/GPL-3.
")
string(TIMESTAMP now "%a, %d %b %Y %H:%M:%S +0000" UTC)
file(WRITE ${doc}/changelog "\
gr-gcd (${CPACK_PACKAGE_VERSION}) unstable; urgency=medium

  * Package version ${CPACK_PACKAGE_VERSION}.

 -- ${CPACK_PACKAGE_CONTACT}  ${now}
")
execute_process(COMMAND gzip -9n ${doc}/changelog ${usr}/share/man/man1/gr_gcd.1)
execute_process(COMMAND chmod -R u+w,go=rX ${usr}) # whatever the umask
