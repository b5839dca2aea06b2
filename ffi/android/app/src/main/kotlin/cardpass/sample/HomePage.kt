package cardpass.sample

import cardpass.CardpassException
import cardpass.Credential
import cardpass.Standing

/** The list of credentials. Coming here locks, and drops the link being activated. */
fun MainActivity.showHome(news: String = "") {
    unlocked = null
    link = null
    show(getString(R.string.app_name), isHome = true) {
        if (news.isNotEmpty()) text(news)
        work(
            { authenticator.credentials() to authenticator.unfinishedActivation() },
            onError = { if (it is CardpassException.Damaged) offerReset() }
        ) { (credentials, unfinished) ->
            if (credentials.isEmpty()) text(R.string.no_credentials) else offerRequests()
            for (credential in credentials) {
                button(nameOf(credential)) { showUnlock(credential) }
                remark(credential)
            }
            if (unfinished != null) {
                button(getString(R.string.finish_activation, unfinished.issuer)) {
                    showActivation(unfinished.link, unfinished.phoneName)
                }
            }
            button(R.string.scan) { showScanner() }
            watchPending(credentials) { showHome(newsOf(it)) }
        }
    }
}

fun MainActivity.nameOf(credential: Credential): String =
    getString(R.string.credential, credential.issuerName, credential.phoneName)

/** Names the credentials that have ended, since the list no longer has them. */
fun MainActivity.newsOf(changed: List<Credential>): String = changed
    .filter { it.standing == Standing.ENDED }
    .joinToString("\n") { getString(R.string.ended, nameOf(it)) }

/** Says what keeps a credential from working, if anything does. */
fun Page.remark(credential: Credential) {
    when {
        credential.isKeyLost -> text(R.string.key_lost)
        credential.standing == Standing.PENDING -> text(R.string.pending)
        credential.standing == Standing.SUSPENDED -> text(R.string.suspended)
    }
}

private fun Page.offerReset() {
    button(R.string.reset) { work({ activity.authenticator.reset() }) { activity.showHome() } }
}
