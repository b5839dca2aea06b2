package cardpass.sample

import cardpass.Approval
import cardpass.AuthenticatorInterface
import cardpass.CardpassException
import cardpass.Credential
import cardpass.Standing

/** An approval, and the credential that can answer it. */
data class Request(val credential: Credential, val approval: Approval)

/** What waits to be approved, and the credentials that turned out to have ended. */
data class Fetched(val requests: List<Request>, val ended: List<Credential>)

/** Asks for each active credential. An issuer that fails hides no other's requests. */
fun fetchRequests(authenticator: AuthenticatorInterface): Fetched {
    val requests = mutableListOf<Request>()
    val ended = mutableListOf<Credential>()
    val credentials = quietly { authenticator.credentials() }.orEmpty()
    for (credential in credentials.filter { it.standing == Standing.ACTIVE }) {
        try {
            authenticator.approvals(credential.id).mapTo(requests) { Request(credential, it) }
        } catch (error: CardpassException) {
            if (error is CardpassException.Ended) {
                ended += credential.copy(standing = Standing.ENDED)
            }
        }
    }
    return Fetched(requests, ended)
}
