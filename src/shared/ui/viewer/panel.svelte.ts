/** What is open in the details panel. It stays so from file to file, and when the viewer opens again. */
export const panel: { isOpen?: boolean; sections: Record<string, boolean> } = $state({ sections: {} });
