// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/support/errors.h"

#include <stdexcept>
#include <string>

// Getting at the content of a file that describes a code. A path may begin with "~/".
namespace gr::gcd {

std::string with_home(const std::string& path);
bool is_file(const std::string& path);

struct code_file {
    //! Unpacks gzip.
    explicit code_file(std::string content, std::string its_path = "");

    std::string path; //!< of a file that holds just these bytes, or empty
    std::string bytes;
};

code_file read_code_file(const std::string& given_path);

//! Names the formats that are read.
[[noreturn]] void refuse_unknown_format();

//! A complaint that already names its file.
struct file_error : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

//! Runs read(file), and puts the file's name before any complaint.
template <typename Read>
auto with_file(const std::string& path, Read read)
{
    try {
        return read(read_code_file(path));
    } catch (const std::invalid_argument& error) {
        throw file_error(fmt::format("file {}: {}", quote(path), error.what()));
    }
}

} // namespace gr::gcd
