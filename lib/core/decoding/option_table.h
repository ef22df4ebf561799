// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/decoder_options.h>

#include <functional>
#include <string>
#include <vector>

namespace gr::gcd {

//! An option, and how it is read from text and written back.
struct option_field : option_description {
    std::function<void(decoder_options&, const std::string&)> read;
    std::function<std::string(const decoder_options&)> write;
};

//! The one source of the parser, --help, the docstrings and GRC's parameters.
const std::vector<option_field>& option_table();

} // namespace gr::gcd
