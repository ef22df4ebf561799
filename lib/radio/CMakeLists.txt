# SPDX-License-Identifier: GPL-3.0-or-later

pkg_check_modules(FFTW QUIET IMPORTED_TARGET GLOBAL fftw3f>=3.3.6)
find_library(FFTW_THREADS fftw3f_threads HINTS ${FFTW_LIBRARY_DIRS} ${FFTW_LIBDIR})
if(NOT FFTW_FOUND OR NOT FFTW_THREADS)
    message(FATAL_ERROR "The receivers need fftw3f and fftw3f_threads, 3.3.6 or later, "
        "which Debian has in libfftw3-dev and conda-forge in fftw")
endif()
find_package(OpenSSL 1.1.1 REQUIRED COMPONENTS Crypto)

# Users reach it through the blocks, so it becomes a part of their library.
gcd_add_layers(gcd-radio kernels dsp demodulation deframers mode_s link)
target_link_libraries(gcd-radio PUBLIC gcd-core ${FFTW_THREADS} PkgConfig::FFTW PRIVATE OpenSSL::Crypto)
