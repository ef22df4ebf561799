// SPDX-License-Identifier: GPL-3.0-or-later
#include "code_state.h"

#include <gnuradio/gcd/derived_codes.h>

#include <map>

namespace gr::gcd::python {
namespace {

constexpr int pickle_version = 2;

struct given_matrix {
    bit_rows rows;
    bool is_generator;
};

using matrix_ptr = std::shared_ptr<const given_matrix>;

//! The GIL guards it.
std::map<std::weak_ptr<code>, matrix_ptr, std::owner_less<>> given_matrices;

code::sptr remembered(code::sptr made, matrix_ptr matrix)
{
    for (auto entry = given_matrices.begin(); entry != given_matrices.end();) {
        entry = entry->first.expired() ? given_matrices.erase(entry) : std::next(entry);
    }
    given_matrices[made] = std::move(matrix);
    return made;
}

std::string fingerprint_of(const code::sptr& any)
{
    return py::str(py::module::import("gnuradio.gcd._internal.fingerprint")
                       .attr("fingerprint")(any));
}

} // namespace

code::sptr code_of_matrix(bit_rows rows, bool is_generator)
{
    code::sptr made =
        is_generator ? code::from_generator(rows) : code::from_parity_check(rows);
    return remembered(
        std::move(made),
        std::make_shared<given_matrix>(given_matrix{ std::move(rows), is_generator }));
}

code::sptr code_with_steps(const code::sptr& inner, const std::string& steps)
{
    const code::sptr made = with_steps(inner, steps);
    const auto found = given_matrices.find(inner);
    return found == given_matrices.end() ? made : remembered(made, found->second);
}

py::tuple state_of(const code::sptr& pickled)
{
    const auto found = given_matrices.find(pickled);
    const given_matrix matrix =
        found == given_matrices.end() ? given_matrix{} : *found->second;
    return py::make_tuple(pickle_version,
                          py::bytes(pickled->spec()),
                          fingerprint_of(pickled),
                          matrix.rows,
                          matrix.is_generator);
}

code::sptr code_from_state(const py::tuple& state)
{
    if (state[0].cast<int>() > pickle_version) {
        throw py::value_error("this code was pickled by a later gr-gcd");
    }
    auto spec = state[1].cast<std::string>();
    if (state[0].cast<int>() == 1) {
        const py::module os = py::module::import("os");
        spec = os.attr("fsencode")(
                     py::module::import("gnuradio.gcd._internal.old_specs")
                         .attr("respelt")(os.attr("fsdecode")(state[1]), state[2]))
                   .cast<std::string>();
    }
    auto rows = state[3].cast<bit_rows>();
    code::sptr made;
    if (rows.empty()) {
        made = code::make(spec);
    } else {
        made = code_of_matrix(std::move(rows), state[4].cast<bool>());
        made = code_with_steps(
            made, spec.substr(std::min(made->spec().size() + 1, spec.size())));
    }
    if (fingerprint_of(made) != state[2].cast<std::string>()) {
        throw py::value_error("the file of '" + spec +
                              "' has changed since the code was pickled");
    }
    return made;
}

} // namespace gr::gcd::python
