// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/byte_order.h"
#include "core/formats/number_array.h"

#include <array>

#ifdef GCD_HAVE_MATIO
#include <matio.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <memory>
#endif

namespace gr::gcd {
namespace {

/*!
 * The size of the variable of version 4 that \p bytes start with, or 0. Its header has no
 * signature, but five integers: type, rows, columns, 1 if complex, and the name's length.
 */
std::uint64_t version_4_size(std::string_view bytes)
{
    constexpr std::size_t header = 20;
    if (bytes.size() < header) {
        return 0;
    }
    const bool big_endian = bytes[2] != 0;
    const auto field = [&](std::size_t index) {
        return read_unsigned(bytes.substr(4 * index, 4), big_endian);
    };
    constexpr std::array<std::uint64_t, 6> entry_sizes{ 8, 4, 4, 2, 2, 1 };
    const std::uint64_t kind = (field(0) - (big_endian ? 1000 : 0)) / 10;
    if (kind >= entry_sizes.size() || (field(1) | field(2)) >> 24 != 0 || field(3) > 1) {
        return 0;
    }
    return header + field(4) +
           field(1) * field(2) * (1 + field(3)) * entry_sizes.at(kind);
}

} // namespace

bool looks_like_mat(std::string_view bytes)
{
    // A text file's title may begin with "MATLAB" too, but it holds no zero byte.
    return version_4_size(bytes) > 0 ||
           (bytes.substr(0, 7) == "MATLAB " &&
            (bytes.find("MAT-file") < 20 || bytes.find('\0') != std::string_view::npos));
}

#ifndef GCD_HAVE_MATIO

number_array read_mat(const code_file& /*file*/, const std::string& /*name*/)
{
    refuse("reading MATLAB files needs libmatio, which this build lacks");
}

#else

namespace {

using variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

//! libmatio reports damage to a log function, and may carry on with what it has.
thread_local std::string complaint;

//! The message is const from libmatio 1.5.27 on.
template <typename Character>
void note_complaint(int level, Character* message)
{
    if (level <= MATIO_LOG_LEVEL_CRITICAL && complaint.empty()) {
        complaint = message;
    }
}

//! Whether the variables end where the file does. libmatio allocates whatever they claim.
bool is_whole(std::string_view bytes)
{
    if (std::uint64_t size = version_4_size(bytes)) {
        for (; size > 0 && size <= bytes.size(); size = version_4_size(bytes)) {
            bytes.remove_prefix(size);
        }
        return bytes.empty();
    }
    constexpr std::size_t header = 128;
    if (bytes.size() >= header && bytes.substr(0, 10) != "MATLAB 5.0") {
        return true;
    }
    std::size_t at = header;
    while (at + 8 <= bytes.size()) {
        at += 8 + read_unsigned(bytes.substr(at + 4, 4), bytes[126] == 'M');
    }
    return at == bytes.size();
}

//! libmatio reads only from a path, which an unpacked file lacks.
mat_t* open_mat(const code_file& file)
{
    if (!file.path.empty()) {
        return Mat_Open(file.path.c_str(), MAT_ACC_RDONLY);
    }
    std::error_code error;
    std::string path =
        (std::filesystem::temp_directory_path(error) / "gr-gcd-XXXXXX").string();
    const int descriptor = mkstemp(path.data());
    if (descriptor < 0) {
        refuse("it cannot be unpacked to {}", quote(path));
    }
    close(descriptor);
    std::ofstream(path, std::ios::binary) << file.bytes;
    mat_t* const opened = Mat_Open(path.c_str(), MAT_ACC_RDONLY);
    std::filesystem::remove(path, error);
    return opened;
}

//! Calls visit(name, array) for \p outer, or for the fields within it, if no scalar.
template <typename Visit>
void for_each_array(matvar_t* outer, const std::string& name, const Visit& visit)
{
    if (outer == nullptr || outer->rank != 2 || name.size() > 256) {
        return;
    }
    const std::size_t entries = outer->dims[0] * outer->dims[1];
    if (outer->class_type >= MAT_C_SPARSE && outer->class_type <= MAT_C_UINT64 &&
        (outer->dims[0] > 1 || outer->dims[1] > 1)) {
        visit(name, *outer);
    }
    if (outer->class_type != MAT_C_STRUCT || outer->data == nullptr) {
        return;
    }
    char* const* const fields = Mat_VarGetStructFieldnames(outer);
    for (std::size_t entry = 0; entry < entries; ++entry) {
        for (std::size_t field = 0; field < Mat_VarGetNumberOfFields(outer); ++field) {
            for_each_array(Mat_VarGetStructFieldByIndex(outer, field, entry),
                           entries > 1
                               ? fmt::format("{}({}).{}", name, entry + 1, fields[field])
                               : fmt::format("{}.{}", name, fields[field]),
                           visit);
        }
    }
}

std::string choose_variable(mat_t* file, const std::string& wanted)
{
    std::vector<std::string> names;
    while (const variable info{ Mat_VarReadNextInfo(file), Mat_VarFree }) {
        // MATLAB hides the state of function handles in an array without a proper name.
        if (info->name != nullptr && info->name[0] != '\0' && info->name[0] != '_') {
            for_each_array(info.get(),
                           info->name,
                           [&](const std::string& name, const matvar_t& /*array*/) {
                               names.push_back(name);
                           });
        }
    }
    return names[choose_array(names, wanted)];
}

element_type type_of(const matvar_t& array)
{
    const std::map<matio_types, char> kinds{
        { MAT_T_DOUBLE, 'f' }, { MAT_T_SINGLE, 'f' }, { MAT_T_INT8, 'i' },
        { MAT_T_INT16, 'i' },  { MAT_T_INT32, 'i' },  { MAT_T_INT64, 'i' },
        { MAT_T_UINT8, 'u' },  { MAT_T_UINT16, 'u' }, { MAT_T_UINT32, 'u' },
        { MAT_T_UINT64, 'u' }
    };
    if (kinds.count(array.data_type) == 0) {
        refuse("the variable does not hold numbers");
    }
    return { __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__,
             kinds.at(array.data_type),
             Mat_SizeOf(array.data_type) };
}

void copy_sparse(number_array& array, const matvar_t& from)
{
    const auto& sparse = *static_cast<const mat_sparse_t*>(from.data);
    const element_type type = type_of(from);
    // Older versions of libmatio give signed indices.
    const auto index = [](auto value) { return static_cast<std::size_t>(value); };
    for (std::size_t column = 0; column < array.columns; ++column) {
        if (column + 1 >= index(sparse.njc) ||
            index(sparse.jc[column + 1]) > index(std::min(sparse.nir, sparse.ndata))) {
            refuse("column {} of the sparse matrix is damaged", column + 1);
        }
        for (std::size_t at = sparse.jc[column]; at < index(sparse.jc[column + 1]);
             ++at) {
            array.add(
                sparse.ir[at], static_cast<double>(column), type.read(sparse.data, at));
        }
    }
}

/*!
 * Version 4 stores a table of row, column and value, whose last line is the size. It is
 * read as that table, since libmatio takes it to be sorted by column, and SciPy's is not.
 */
number_array read_sparse_table(mat_t* file, matvar_t& table)
{
    table.class_type = MAT_C_DOUBLE;
    const std::size_t lines = table.dims[0];
    if (table.dims[1] != 3 || lines == 0 || Mat_VarReadDataAll(file, &table) != 0) {
        refuse("expected {} to be a real matrix", quote(table.name));
    }
    const auto* const rows = static_cast<const double*>(table.data);
    const double* const columns = rows + lines;
    const double* const values = columns + lines;
    number_array array(index_below(rows[lines - 1], 1U << 30),
                       index_below(columns[lines - 1], 1U << 30));
    for (std::size_t line = 0; line + 1 < lines; ++line) {
        array.add(rows[line] - 1, columns[line] - 1, values[line]);
    }
    return array;
}

const matvar_t& array_in(const variable& outer, const std::string& chosen)
{
    const matvar_t* found = nullptr;
    for_each_array(outer.get(),
                   chosen.substr(0, chosen.find_first_of(".(")),
                   [&](const std::string& name, const matvar_t& array) {
                       found = name == chosen ? &array : found;
                   });
    if (found == nullptr || !complaint.empty()) {
        refuse("the variable {} is damaged: {}", quote(chosen), quote(complaint));
    }
    if (found->isComplex != 0) {
        refuse("expected {} to be a real matrix", quote(chosen));
    }
    return *found;
}

} // namespace

number_array read_mat(const code_file& file, const std::string& name)
{
    if (!is_whole(file.bytes)) {
        refuse("the MATLAB file is cut short or damaged");
    }
    complaint.clear();
    [[maybe_unused]] static const int logging = Mat_LogInitFunc("gr-gcd", note_complaint);
    const std::unique_ptr<mat_t, decltype(&Mat_Close)> opened(open_mat(file), Mat_Close);
    if (!opened) {
        refuse_unknown_format();
    }
    const std::string chosen = choose_variable(opened.get(), name);
    const std::string outer = chosen.substr(0, chosen.find_first_of(".("));

    // The size is checked before anything that large is read.
    const variable info(Mat_VarReadInfo(opened.get(), outer.c_str()), Mat_VarFree);
    const matvar_t& announced = array_in(info, chosen);
    if (Mat_GetVersion(opened.get()) == MAT_FT_MAT4 &&
        announced.class_type == MAT_C_SPARSE) {
        return read_sparse_table(opened.get(), *info);
    }
    number_array::check_size(announced.dims[0], announced.dims[1]);

    const variable whole(Mat_VarRead(opened.get(), outer.c_str()), Mat_VarFree);
    const matvar_t& found = array_in(whole, chosen);
    if (found.data == nullptr) {
        refuse("the variable {} holds no data", quote(chosen));
    }
    number_array array(found.dims[0], found.dims[1]);
    if (found.class_type == MAT_C_SPARSE) {
        copy_sparse(array, found);
    } else {
        array.fill(found.data, type_of(found), true);
    }
    return array;
}

#endif

} // namespace gr::gcd
