cmake_minimum_required(VERSION 3.18)
project(decode CXX)

find_package(gnuradio-gcd REQUIRED)
add_executable(decode decode.cc)
target_link_libraries(decode gnuradio::gcd-core)
