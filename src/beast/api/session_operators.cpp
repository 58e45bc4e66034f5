// The methods of VmSession that perform one operator at once.

#include "beast/api/session_state.hpp"
#include "beast/vm_session.hpp"

namespace beast {

#define PERFORM(name, shape) state().perform({.opcode = OpCode::name, BEAST_FIELDS_##shape})
#define DEFINE_METHOD(method, name, shape) \
    void VmSession::method(BEAST_PARAMETERS_##shape(std::string_view)) { PERFORM(name, shape); }

#define BEAST_OPERATOR(code, name, builder, shape, method, ...) \
    BEAST_IF_METHOD_##method(DEFINE_METHOD(builder, name, shape))
#include "beast/operators.def"
#undef BEAST_OPERATOR

// clang-format off
DEFINE_METHOD(registerVariable, DeclareVariable, vt)
DEFINE_METHOD(unregisterVariable, UndeclareVariable, v)
DEFINE_METHOD(bitShiftVariable, BitShiftVariableLeft, An)
DEFINE_METHOD(rotateVariable, RotateVariableLeft, An)
DEFINE_METHOD(relativeJumpToVariableAddressIfVariableGt0, RelativeJumpToVariableAddressIfVariableGt0, AB)
DEFINE_METHOD(relativeJumpToVariableAddressIfVariableLt0, RelativeJumpToVariableAddressIfVariableLt0, AB)
DEFINE_METHOD(relativeJumpToVariableAddressIfVariableEq0, RelativeJumpToVariableAddressIfVariableEq0, AB)
DEFINE_METHOD(absoluteJumpToVariableAddressIfVariableGt0, AbsoluteJumpToVariableAddressIfVariableGt0, AB)
DEFINE_METHOD(absoluteJumpToVariableAddressIfVariableLt0, AbsoluteJumpToVariableAddressIfVariableLt0, AB)
DEFINE_METHOD(absoluteJumpToVariableAddressIfVariableEq0, AbsoluteJumpToVariableAddressIfVariableEq0, AB)
DEFINE_METHOD(relativeJumpToAddressIfVariableGt0, RelativeJumpIfVariableGt0, Ar)
DEFINE_METHOD(relativeJumpToAddressIfVariableLt0, RelativeJumpIfVariableLt0, Ar)
DEFINE_METHOD(relativeJumpToAddressIfVariableEq0, RelativeJumpIfVariableEq0, Ar)
DEFINE_METHOD(absoluteJumpToAddressIfVariableGt0, AbsoluteJumpIfVariableGt0, Aj)
DEFINE_METHOD(absoluteJumpToAddressIfVariableLt0, AbsoluteJumpIfVariableLt0, Aj)
DEFINE_METHOD(absoluteJumpToAddressIfVariableEq0, AbsoluteJumpIfVariableEq0, Aj)
// clang-format on

void VmSession::addVariableToVariable(int32_t a, int32_t b, bool followA, bool followB) {
    PERFORM(AddVariableToVariable, AB);
}

void VmSession::subtractVariableFromVariable(int32_t a, int32_t b, bool followA, bool followB) {
    PERFORM(SubtractVariableFromVariable, AB);
}

}  // namespace beast
