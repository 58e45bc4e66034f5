#pragma once

// The C++ parameters for each shape in operators.def, and the fields of an instruction that they fill.
//
//   A B C  a variable: its index, and whether links are followed    k  a 32-bit constant    n m  8-bit constants
//   v      the index of a variable     s  the index of a string     j  an address           r    a relative address
//   t      a variable type             f  a flag                    x  a text
//
// These macros serve the headers of this folder; they are no part of the API.
// clang-format off

#define BEAST_PARAMETERS_None(Text)
#define BEAST_PARAMETERS_A(Text) int32_t a, bool followA
#define BEAST_PARAMETERS_AB(Text) int32_t a, bool followA, int32_t b, bool followB
#define BEAST_PARAMETERS_ABC(Text) int32_t a, bool followA, int32_t b, bool followB, int32_t c, bool followC
#define BEAST_PARAMETERS_Af(Text) int32_t a, bool followA, bool f
#define BEAST_PARAMETERS_Aj(Text) int32_t a, bool followA, int32_t j
#define BEAST_PARAMETERS_Ak(Text) int32_t a, bool followA, int32_t k
#define BEAST_PARAMETERS_AkB(Text) int32_t a, bool followA, int32_t k, int32_t b, bool followB
#define BEAST_PARAMETERS_AkFlagLast(Text) int32_t a, int32_t k, bool followA
#define BEAST_PARAMETERS_An(Text) int32_t a, bool followA, int8_t n
#define BEAST_PARAMETERS_Ar(Text) int32_t a, bool followA, int32_t r
#define BEAST_PARAMETERS_Ax(Text) int32_t a, bool followA, Text x
#define BEAST_PARAMETERS_j(Text) int32_t j
#define BEAST_PARAMETERS_n(Text) int8_t n
#define BEAST_PARAMETERS_nmA(Text) int8_t n, int8_t m, int32_t a, bool followA
#define BEAST_PARAMETERS_r(Text) int32_t r
#define BEAST_PARAMETERS_s(Text) int32_t s
#define BEAST_PARAMETERS_sA(Text) int32_t s, int32_t a, bool followA
#define BEAST_PARAMETERS_sx(Text) int32_t s, Text x
#define BEAST_PARAMETERS_v(Text) int32_t v
#define BEAST_PARAMETERS_vt(Text) int32_t v, Program::VariableType t

#define BEAST_FIELDS_None
#define BEAST_FIELDS_A .a = {a, followA}
#define BEAST_FIELDS_AB BEAST_FIELDS_A, .b = {b, followB}
#define BEAST_FIELDS_ABC BEAST_FIELDS_AB, .c = {c, followC}
#define BEAST_FIELDS_Af BEAST_FIELDS_A, .n = static_cast<int8_t>(f)
#define BEAST_FIELDS_Aj BEAST_FIELDS_A, .k = j
#define BEAST_FIELDS_Ak BEAST_FIELDS_A, .k = k
#define BEAST_FIELDS_AkB BEAST_FIELDS_AB, .k = k
#define BEAST_FIELDS_AkFlagLast BEAST_FIELDS_Ak
#define BEAST_FIELDS_An BEAST_FIELDS_A, .n = n
#define BEAST_FIELDS_Ar BEAST_FIELDS_A, .k = r
#define BEAST_FIELDS_Ax BEAST_FIELDS_A, .text = x
#define BEAST_FIELDS_j .k = j
#define BEAST_FIELDS_n .n = n
#define BEAST_FIELDS_nmA BEAST_FIELDS_An, .m = m
#define BEAST_FIELDS_r .k = r
#define BEAST_FIELDS_s .k = s
#define BEAST_FIELDS_sA BEAST_FIELDS_A, .k = s
#define BEAST_FIELDS_sx .k = s, .text = x
#define BEAST_FIELDS_v .k = v
#define BEAST_FIELDS_vt .k = v, .n = static_cast<int8_t>(t)

#define BEAST_IF_METHOD_Same(...) __VA_ARGS__
#define BEAST_IF_METHOD_Own(...)
#define BEAST_IF_METHOD_None(...)
