"""What an ethics committee asks for, made from the protocol: the pack, and the register of consent."""
