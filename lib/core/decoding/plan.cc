// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/decoding/plan.h"

#include "core/decoding/judge.h"
#include "core/support/errors.h"

namespace gr::gcd {
namespace {

std::string describe_recovery(const flat_code& code)
{
    if (code.sent.keeps_order()) {
        return "take the offset off";
    }
    return fmt::format("map the {} values to {} of {}, with {} known bits",
                       code.sent.sent_length(),
                       code.cores.size() == 1 ? "a block" : "two blocks",
                       code.block_length(),
                       code.known.size());
}

std::string describe(stage::frames due)
{
    switch (due) {
    case stage::frames::all:
        break;
    case stage::frames::failed:
        return "if a CRC fails: ";
    case stage::frames::hard:
        return "on hard input: ";
    case stage::frames::unsure:
        return "if a CRC fails or a rival was close: ";
    case stage::frames::not_noise:
        return "if still so, and unlike noise: ";
    case stage::frames::promising:
        return "if still so, and far from noise: ";
    }
    return "";
}

} // namespace

std::vector<std::string> describe(const plan& planned)
{
    std::vector<std::string> lines;
    if (planned.options.either_sign) {
        lines.emplace_back("take each frame as it is and inverted");
    }
    if (!planned.code.sent.is_identity()) {
        lines.push_back(describe_recovery(planned.code));
    }
    for (const stage& each : planned.stages) {
        const std::string when = describe(each.runs_on);
        if (each.does == stage::role::select) {
            lines.push_back(when +
                            "list the likeliest words, and let the outer CRC select");
            continue;
        }
        for (const std::string& step : each.engines[0]->steps()) {
            lines.push_back(when + (each.does == stage::role::fold
                                        ? "with the CRC folded in: "
                                        : ""));
            lines.back() += step;
        }
    }
    lines.push_back(judge::describe(planned));
    return lines;
}

} // namespace gr::gcd
