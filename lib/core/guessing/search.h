// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "core/guessing/search_state.h"

#include <memory>

namespace gr::gcd {

class sign_search;

//! An algorithm that fills a search_state's list.
class search
{
public:
    virtual ~search() = default;
    virtual void run() = 0;
    //! What run() does, a phrase for each step.
    virtual std::vector<std::string> steps() const = 0;
};

//! For algorithm gcd, osd, genie and auto.
std::unique_ptr<search> make_scheduled_search(search_state& state, sign_search& signs);
//! GND.
std::unique_ptr<search> make_noise_search(search_state& state);
//! ESD.
std::unique_ptr<search> make_exhaustive_search(search_state& state);

} // namespace gr::gcd
