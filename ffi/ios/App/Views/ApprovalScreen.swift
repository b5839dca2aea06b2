import Cardpass
import SwiftUI

struct ApprovalScreen: View {
  let model: AppModel
  let request: Request
  @State private var number = ""
  @State private var pin = ""

  var body: some View {
    Section("To approve with \(request.credential.issuerName)") {
      RequestRow(approval: request.approval)
    }
    Section {
      TextField("The 3 digits that the service shows", text: $number)
        .keyboardType(.asciiCapableNumberPad)
      if request.credential.protection == .pin { PinField(title: "PIN", pin: $pin) }
      if let warning = request.credential.pinTriesWarning { Text(warning).font(.callout) }
      Button("Approve") {
        let typed = pin
        pin = ""
        Task { await model.approve(request, number: number, pin: typed) }
      }
    } footer: {
      Text("Approve only what you began yourself. Never type a number that somebody tells you.")
    }
    Section {
      Button("Decline") { Task { await model.decline(request, notMe: false) } }
      Button("Not me", role: .destructive) { Task { await model.decline(request, notMe: true) } }
    } footer: {
      Text("If you did not begin this, “Not me” holds this service's requests back for a while.")
    }
  }
}

/// The whole text, never cut short and never read as Markdown.
struct RequestRow: View {
  let approval: Approval

  var body: some View {
    VStack(alignment: .leading) {
      Text(verbatim: approval.partyName).font(.headline)
      Text(verbatim: approval.text)
    }
    .fixedSize(horizontal: false, vertical: true)
    .accessibilityElement(children: .combine)
  }
}
