/* Reads records of a key, a signature and a 32-byte message, and writes libsodium's verdict on each as one byte. */
#include <stdio.h>

int sodium_init(void);
int crypto_sign_ed25519_verify_detached(const unsigned char *signature, const unsigned char *message,
                                        unsigned long long length, const unsigned char *key);

int main(void) {
  unsigned char record[128];
  if (sodium_init() < 0) return 1;
  while (fread(record, sizeof record, 1, stdin) == 1)
    putchar(crypto_sign_ed25519_verify_detached(record + 32, record + 96, 32, record) == 0);
  return 0;
}
