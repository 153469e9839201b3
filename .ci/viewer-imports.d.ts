// The viewer's scripts import each other with the server's token in the address, which the type checker cannot follow.
declare module '*?token=TOKEN';
