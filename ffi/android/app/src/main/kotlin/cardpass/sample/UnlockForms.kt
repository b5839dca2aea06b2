package cardpass.sample

import cardpass.Credential
import cardpass.Protection
import cardpass.Unlock

/** Made within [Page.work], which then reports a malformed PIN like any other error. */
typealias Given = () -> Unlock

/** Adds a PIN field if the credential has a PIN. The result reads and empties it. */
fun Page.askForUnlock(credential: Credential, takesFocus: Boolean = true): () -> Given {
    if (credential.protection == Protection.BIOMETRICS) return { Unlock::biometrics }
    val field = pinField(R.string.pin).apply { if (takesFocus) requestFocus() }
    return { pin(field.take()) }
}

fun Page.askForNewUnlock(onChoice: (Given) -> Unit) {
    val first = pinField(R.string.new_pin)
    val second = pinField(R.string.new_pin_again)
    button(R.string.use_pin) {
        val digits = first.take()
        if (digits == second.take()) {
            onChoice(pin(digits))
        } else {
            say(activity.getString(R.string.pins_differ))
        }
    }
    button(R.string.use_biometrics) { onChoice(Unlock::biometrics) }
}

private fun pin(digits: String): Given = { Unlock.pin(digits) }
