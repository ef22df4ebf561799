// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/code_file.h"

#include "core/formats/compression.h"

#include <gnuradio/gcd/limits.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace gr::gcd {
namespace {

//! No shell has seen the tilde of "h:~/code.alist".
std::string with_home(const std::string& path)
{
    const char* home = std::getenv("HOME"); // NOLINT(concurrency-mt-unsafe): only read
    std::error_code error;
    return home != nullptr && path.substr(0, 2) == "~/" &&
                   !std::filesystem::exists(path, error)
               ? home + path.substr(1)
               : path;
}

std::string read_bytes(const std::string& path)
{
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error) ||
        path.find('\0') != std::string::npos) {
        refuse("{}", error ? error.message() : "it is not a regular file");
    }
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (size > limits::code_file_bytes) {
        refuse("it has {} bytes but a code file may have at most {}",
               size,
               limits::code_file_bytes);
    }
    std::string bytes(size, '\0');
    std::ifstream file(path, std::ios::binary);
    if (!file.read(bytes.data(), static_cast<std::streamsize>(size))) {
        refuse("it cannot be read: {}", std::strerror(errno));
    }
    return bytes;
}

} // namespace

bool is_file(const std::string& path)
{
    std::error_code error;
    return std::filesystem::is_regular_file(with_home(path), error);
}

code_file::code_file(const std::string& given_path)
    : path(with_home(given_path)), bytes(read_bytes(path))
{
    if (looks_like_gzip(bytes)) {
        bytes = read_gzip(bytes);
        path.clear();
    }
}

void refuse_if_foreign(std::string_view bytes)
{
    struct signature {
        std::size_t at;
        std::string_view bytes;
        const char* advice;
    };
    for (const signature& foreign : std::initializer_list<signature>{
             { 4, "1AY&SY", "compressed with bzip2; unpack it, or use gzip" },
             { 0, "\xFD\x37zXZ", "compressed with xz; unpack it, or use gzip" },
             { 0,
               "\x28\xB5\x2F\xFD",
               "compressed with Zstandard; unpack it, or use gzip" },
             { 0, "\x1F\x8B", "compressed with gzip twice; unpack it" },
             { 0, "7z\xBC\xAF", "a 7-Zip archive; unpack it" },
             { 0, "Rar!\x1A", "a RAR archive; unpack it" },
             { 257, std::string_view("ustar\0", 6), "a tar archive; unpack it" },
             { 257, std::string_view("ustar  \0", 8), "a tar archive; unpack it" },
             { 0, "\xD0\xCF\x11\xE0", "an Excel or Word document; save it as CSV" },
             { 0, "\x89HDF", "an HDF5 file; save the array as .npy or .mat" },
             { 0, "\x80\x02", "a Python pickle; save the array with numpy.save" },
             { 0, "\x80\x03", "a Python pickle; save the array with numpy.save" },
             { 0, "\x80\x04", "a Python pickle; save the array with numpy.save" },
             { 0, "\x80\x05", "a Python pickle; save the array with numpy.save" },
             { 0, "Octave-1-", "in Octave's binary format; use save -v7" },
             { 0, "RDX", "an R data file; use write.csv" },
             { 0, "PAR1", "a Parquet table; save it as CSV" },
             { 0, "%PDF-", "a PDF document; copy the rows to a text file" },
             { 0, "\x89PNG", "a PNG image; expected numbers" },
             { 0, "<!DOCTYPE", "a web page; download the raw file" },
             { 0, "<html", "a web page; download the raw file" },
             { 0, "version https://git-lfs", "a Git LFS pointer; run git lfs pull" },
         }) {
        if (bytes.substr(std::min(foreign.at, bytes.size()), foreign.bytes.size()) ==
            foreign.bytes) {
            refuse("it is {}", foreign.advice);
        }
    }
    if (bytes.find("# type: sparse") != std::string_view::npos) {
        refuse("it is in Octave's sparse text format; use save -v7");
    }
}

} // namespace gr::gcd
