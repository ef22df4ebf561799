// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <string>
#include <string_view>

// Containers, through zlib. Each checks its CRC, and gives at most a code file's size.
namespace gr::gcd {

bool looks_like_gzip(std::string_view bytes);
std::string read_gzip(std::string_view bytes);

bool looks_like_zip(std::string_view bytes);
//! The content of each member, by name.
std::map<std::string, std::string> read_zip(std::string_view bytes);

} // namespace gr::gcd
