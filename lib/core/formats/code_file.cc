// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/code_file.h"

#include "core/formats/compression.h"

#include <gnuradio/gcd/limits.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <utility>

namespace gr::gcd {
namespace {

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

bool is_file(const std::string& path)
{
    std::error_code error;
    return std::filesystem::is_regular_file(with_home(path), error);
}

code_file::code_file(std::string content, std::string its_path)
    : path(std::move(its_path)), bytes(std::move(content))
{
    if (looks_like_gzip(bytes)) {
        bytes = read_gzip(bytes);
        path.clear();
    }
}

code_file read_code_file(const std::string& given_path)
{
    const std::string path = with_home(given_path);
    return code_file(read_bytes(path), path);
}

void refuse_unknown_format()
{
    refuse("expected text, such as an alist or CSV, which must be UTF-8; or a NumPy .npy "
           "or .npz or a MATLAB .mat file. Any of them may be gzipped");
}

} // namespace gr::gcd
