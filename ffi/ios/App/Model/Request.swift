import Cardpass

/// An approval, and the credential that can answer it.
struct Request: Hashable {
  let credential: Credential
  let approval: Approval
}
