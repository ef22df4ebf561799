# All that gr-gcd needs to build and run, with GNU Radio from conda-forge.
name: gr-gcd
channels:
  - conda-forge
  - nodefaults
dependencies:
  - gnuradio >=3.10
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - fftw
  - fmt
  - libboost-devel
  - libmatio
  - openssl
  - pybind11
  - zlib
  - matplotlib-base
  - numpy
  - pysoundfile
  - scipy
  - tqdm
