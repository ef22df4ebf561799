// SPDX-License-Identifier: GPL-3.0-or-later
#include "core/formats/matrix_file.h"
#include "testing/checks.h"

namespace gr::gcd::testing {

namespace {

const char* const alist = "4 2\n2 3\n1 2 1 1\n2 3\n1 0\n1 2\n2 0\n2 0\n1 2 0\n2 3 4\n";

gf2_matrix parse_matrix(const std::string& bytes)
{
    return read_matrix(code_file(bytes), "H").matrix;
}

GCD_TEST(text_matrices_read_alike_however_they_are_written)
{
    const gf2_matrix expected = parse_matrix("1 1 0 0\n0 1 1 1\n");
    CPPUNIT_ASSERT(expected.rows() == 2 && expected.row(0)[0] == 0b0011 &&
                   expected.row(1)[0] == 0b1110);
    for (const std::string text : {
             alist,
             "# by column\n4 2\n2 3\n1 2 1 1\n2 3\n1\n2 1\n2\n2\n\n1 2\n4\t3\t2",
             "4 2\n2 3\n1 0\n1 2\n2 0\n2 0\n",
             "1100\r\n0111",
             "11 00\n01 11",
             "1100\r0111\r",
             "1100;0111",
             "\357\273\2771,1,0,0,\n,,,\n0,1,1,1,\n",
             "1;1;0;0\n0;1;1;1\n",
             "\"1\"; \"1\"; \"0\"; \"0\"\n\"0\"; \"1\"; \"1\"; \"1\"\n",
             "H = [1 1 0 0; 0 1 1 1];",
             "H =\n\n  1 1 0 0\n  0 1 1 1\n",
             "[[1, 1, 0, 0], [0, 1, 1, 1]]",
             "array([[1., 1.,\n 0., 0.],\n [0., 1., 1., 1.]], dtype=float32)",
             "1.0 1.000000e+00 0.0 0.000000e+00\n0 1 1 1 % second check",
             "My (4,2) code, 2024\n-----\n2 4\n1 1 0 0\n0 1 1 1",
         }) {
        CPPUNIT_ASSERT_MESSAGE(text, parse_matrix(text) == expected);
    }
}

GCD_TEST(text_must_be_utf_8)
{
    using namespace std::string_literals;
    for (const std::string& bytes : { "\377\3761\0 \0001\0"s,
                                      "1\0 \0001\0"s,
                                      "\0001\0 \0001"s,
                                      "1\0\0\0"s,
                                      "# gr\374n\n1 1"s }) {
        assert_refused("must be UTF-8", [&] { parse_matrix(bytes); });
    }
}

GCD_TEST(an_alist_cut_anywhere_is_refused)
{
    const std::string whole = alist;
    for (std::size_t length = 0; length + 1 < whole.size(); ++length) {
        assert_refused("line ", [&] { parse_matrix(whole.substr(0, length)); });
    }
}

GCD_TEST(damaged_matrices_are_refused_with_the_line)
{
    const std::vector<std::pair<std::string, std::string>> complaints{
        { "1 1 0\n\n0 1\n", "line 3: expected 3 entries" },
        { "1 x 0\n0 1 1\n", "line 1: expected 0 or 1 but found 'x'" },
        { "l 1 0\n0 1 1\n", "line 1: expected 0 or 1 but found 'l'" },
        { "1 1 0\n0 2 1\n", "line 2: expected 0 or 1 but found '2'" },
        { "1 1 0\nsecond matrix\n0 1 1\n", "line 2: expected 0 or 1" },
        { "[[1 1 0]\n[0 1 1]", "line 2: the file ends here; expected a closing bracket" },
        { "3 4\n1 1 0 0\n0 1 1 1", "line 1: the size '3 4' does not match" },
        { "1,0;0,0;1,0\n0,0;1,0;1,0", "decimal comma" },
        { "4 2\n2 3\n1 2 1 1\n2 3\n1\n1 2\n2\n2\n1 3\n2 3 4\n",
          "line 9: row 1 disagrees" },
        { "4 2\n2 3\n1 2 1 1\n2 3\n3\n",
          "line 5: one of the positions in column 1 is '3'" },
        { "4 2\n2 3\n1 0\n1 2\n2 0\n2", "line 6: expected 2 values for column 4" },
        { "#REF!,1,0\n0,1,1\n", "line 1: expected 0 or 1 but found '#REF!'" },
        { "1,,0\n0,,1\n", "line 1: expected 0 or 1 but found an empty cell" },
        { "99999 2\n2 3\n", "at most 4096" },
    };
    for (const auto& complaint : complaints) {
        assert_refused(complaint.second, [&] { parse_matrix(complaint.first); });
    }
}

} // namespace

} // namespace gr::gcd::testing
