package cardpass.sample

import cardpass.Authenticator
import cardpass.CardpassException
import cardpass.Credential
import cardpass.Standing

private const val PENDING_SYNC_MS = 3000L

/** Syncs the credentials, by default all. Returns those whose standing has changed, as they are. */
fun sync(
    authenticator: Authenticator,
    credentials: List<Credential> = quietly { authenticator.credentials() }.orEmpty()
): List<Credential> = credentials.mapNotNull { credential ->
    quietly { authenticator.sync(credential.id) }
        ?.takeIf { it != credential.standing }
        ?.let { credential.copy(standing = it) }
}

/** Syncs the pending credentials every few seconds, until one changes or the page closes. */
fun Page.watchPending(shown: List<Credential>, onChange: (List<Credential>) -> Unit) {
    val pending = shown.filter { it.standing == Standing.PENDING }
    if (pending.isEmpty()) return
    val ask = Runnable {
        val changed = sync(activity.authenticator, pending)
        activity.runOnUiThread {
            if (!isOpen) return@runOnUiThread
            if (changed.isEmpty()) watchPending(pending, onChange) else onChange(changed)
        }
    }
    view.postDelayed({ if (isOpen) activity.app.background.execute(ask) }, PENDING_SYNC_MS)
}

/** Codes work without the network, so a failure in the background is not worth a word. */
fun <T> quietly(call: () -> T): T? = try {
    call()
} catch (_: CardpassException) {
    null
}
