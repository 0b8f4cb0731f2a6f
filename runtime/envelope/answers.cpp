#include "runtime/envelope/answers.hpp"

namespace medc::rt {

std::string_view reason_for(Status status) {
  switch (status) {
    case Status::counted:
      return "the mediator has read it";
    case Status::ignored:
      return "it holds no value of a submission's type";
    case Status::stale:
      return "a later submission of this client has been read";
    case Status::too_many:
      return "this client has sent as many submissions as the run allows";
    case Status::full:
      return "the run has as many clients as it allows";
    case Status::stored:
      return "it is stored, and not counted yet";
    case Status::busy:
      return "the server has too much to do; try again shortly";
    case Status::closed:
      return "the run has ended";
    case Status::uninvited:
      return "this key is not on the list of invitations";
    case Status::malformed:
      return "it does not have the form of this protocol's envelopes";
    case Status::wrong_version:
      return "it is an envelope of a version that this server cannot read";
    case Status::wrong_run:
      return "it was made for another run name, protocol or roster";
    case Status::wrong_signature:
      return "its signature does not fit its key";
  }
  return {};
}

}  // namespace medc::rt
