"""A certificate authority that can vouch for local names and private addresses, and for nothing else."""

import secrets
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID

from server.atomic_files import whole_file
from server.lan.addresses import LOCAL_NETWORKS, LOOPBACK

PERMITTED_NETWORKS = (*LOCAL_NETWORKS, LOOPBACK)
PERMITTED_DOMAINS = ("local", "localhost")

# Apple refuses a server certificate that is valid for more than 825 days. Some of them lie in the past, for tablets
# whose clock is behind.
_BACKDATED = timedelta(days=370)
_SERVER_LIFE = timedelta(days=450)
_AUTHORITY_LIFE = timedelta(days=3650)

_SERVERS_ONLY = x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH])


class Authority:
    """Made once and kept in `path`, so that a tablet needs to trust it only once."""

    def __init__(self, path: Path) -> None:
        if not path.exists():
            _write_secret(path, _new_authority())
        try:
            content = path.read_bytes()
            self.certificate = x509.load_pem_x509_certificate(content)
            key = serialization.load_pem_private_key(content, password=None)
        except ValueError as error:
            raise OSError(f"{path} is damaged. Delete it to make a new one, which tablets must trust anew.") from error
        assert isinstance(key, ec.EllipticCurvePrivateKey)
        self._key = key

    @property
    def name(self) -> str:
        return str(self.certificate.subject.get_attributes_for_oid(NameOID.COMMON_NAME)[0].value)

    @property
    def fingerprint(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex(" ").upper()

    @property
    def der(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.DER)

    def issue(self, names: Sequence[x509.GeneralName], path: Path) -> None:
        """Write a new server key and its certificate chain to `path`."""
        key = ec.generate_private_key(ec.SECP256R1())
        certificate = (
            _builder(_subject("Grieta server"), self.certificate.subject, key, _SERVER_LIFE)
            .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
            .add_extension(_key_usage(signs_certificates=False), critical=True)
            .add_extension(x509.SubjectAlternativeName(names), critical=False)
            .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(self._key.public_key()), critical=False)
            .sign(self._key, hashes.SHA256())
        )
        _write_secret(path, _pem(key, certificate, self.certificate))


def _new_authority() -> bytes:
    key = ec.generate_private_key(ec.SECP256R1())
    # The suffix tells one laptop's authority from another's in a tablet's settings.
    subject = _subject(f"Grieta {secrets.token_hex(3).upper()}")
    permitted = [*map(x509.DNSName, PERMITTED_DOMAINS), *map(x509.IPAddress, PERMITTED_NETWORKS)]
    certificate = (
        _builder(subject, subject, key, _AUTHORITY_LIFE)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), critical=True)
        .add_extension(_key_usage(signs_certificates=True), critical=True)
        .add_extension(x509.NameConstraints(permitted_subtrees=permitted, excluded_subtrees=None), critical=True)
        .sign(key, hashes.SHA256())
    )
    return _pem(key, certificate)


def _subject(name: str) -> x509.Name:
    return x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)])


def _builder(
    subject: x509.Name, issuer: x509.Name, key: ec.EllipticCurvePrivateKey, life: timedelta
) -> x509.CertificateBuilder:
    now = datetime.now(UTC)
    return (
        x509.CertificateBuilder()
        .subject_name(subject)
        .issuer_name(issuer)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - _BACKDATED)
        .not_valid_after(now + life)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(_SERVERS_ONLY, critical=False)
    )


def _key_usage(*, signs_certificates: bool) -> x509.KeyUsage:
    return x509.KeyUsage(
        digital_signature=True,
        key_cert_sign=signs_certificates,
        crl_sign=signs_certificates,
        content_commitment=False,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        encipher_only=False,
        decipher_only=False,
    )


def _pem(key: ec.EllipticCurvePrivateKey, *certificates: x509.Certificate) -> bytes:
    pem = serialization.Encoding.PEM
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return secret + b"".join(certificate.public_bytes(pem) for certificate in certificates)


def _write_secret(path: Path, content: bytes) -> None:
    """Whole or not at all, and never readable by other users."""
    path.parent.mkdir(0o700, parents=True, exist_ok=True)
    with whole_file(path, 0o600) as file:
        file.write(content)
